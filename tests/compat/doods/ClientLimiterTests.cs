using System.Text;
using CsCheck;
using Egret.Doods.Api;
using Egret.Platform;

namespace Egret.Doods.Tests;

public sealed class ClientLimiterTests
{
    private readonly ClientLimiter limiter = new();

    [Fact]
    public void One_client_cannot_take_every_place_and_places_come_back()
    {
        var held = Enumerable.Range(0, ClientLimiter.MostRequestsOfOne).Select(_ => limiter.EnterRequest("greedy")).ToList();

        Assert.Equal(429, Assert.Throws<HttpErrorException>(() => limiter.EnterRequest("greedy")).Status);
        held.AddRange(
            Enumerable.Range(held.Count, ClientLimiter.MostRequests - held.Count)
                .Select(each => limiter.EnterRequest($"{each}")));
        Assert.Equal(503, Assert.Throws<HttpErrorException>(() => limiter.EnterRequest("late")).Status);
        held[0].Dispose();
        limiter.EnterRequest("greedy").Dispose();
    }

    [Fact]
    public async Task Uploads_share_one_allowance_of_memory()
    {
        var bytes = new byte[30 << 20];
        async Task<Upload> UploadAsync()
        {
            var upload = limiter.NewUpload(bytes.Length);
            await upload.ReadAsync(new MemoryStream(bytes), default);
            return upload;
        }

        var held = await Task.WhenAll(Enumerable.Range(0, ClientLimiter.MostBytes / bytes.Length).Select(_ => UploadAsync()));

        Assert.Equal(503, (await Assert.ThrowsAsync<HttpErrorException>(UploadAsync)).Status);
        Array.ForEach(held, upload => upload.Dispose());
        Assert.Equal(bytes.Length, (await UploadAsync()).Bytes.Length);
    }

    [Fact]
    public void A_damaged_request_is_read_or_refused_and_never_a_crash()
    {
        var good = """
            {"id": "a", "data": "data:;base64,QU\/J\nD", "throttle": 1, "preprocess": ["grayscale"], "detect": {"*": 5},
             "regions": [{"id": "r", "top": 0, "left": 0, "bottom": 1, "right": 1, "detect": {"cat": "5"}, "covers": true}]}
            """;

        Gen.Select(Gen.Int[0, good.Length - 1], Gen.Byte).Array[1, 3].Sample(changes =>
        {
            var json = Encoding.UTF8.GetBytes(good);
            Array.ForEach(changes, change => json[change.Item1] = change.Item2);
            Assert.True(Record.Exception(() => RequestJson.Read(json)) is null or HttpErrorException { Status: 400 or 422 });
        }, seed: "0000000000001", iter: 3000);
    }
}
