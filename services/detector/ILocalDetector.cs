using Egret.Contracts;

namespace Egret.Detector;

/// <summary>The detector of this very process, for a caller that must not be sent to another replica.</summary>
public interface ILocalDetector
{
    DetectorList List();

    Task<DoodsResponse> ExamineAsync(ExamineRequest request, CancellationToken ct);
}
