using Egret.Contracts;

namespace Egret.Detector;

/// <summary>Answers the detector's <c>Examine</c> call. The DOODS server supplies it, and it runs beside the models.</summary>
public interface IDoodsPictureProcessor
{
    Task<DoodsResponse> ExamineAsync(ExamineRequest asked, ClientModel model, CancellationToken ct);
}
