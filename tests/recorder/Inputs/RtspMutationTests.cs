using System.Text;
using Egret.Media.Rtsp;
using Egret.Recorder.Inputs;
using Egret.Recorder.Inputs.Rtsp;

namespace Egret.Recorder.Tests.Inputs;

public sealed class RtspMutationTests
{
    [Fact]
    public void A_damaged_conversation_is_read_or_refused()
    {
        byte[] conversation =
        [
            .. "RTSP/1.0 401 No\r\nCSeq: 1\r\nWWW-Authenticate: Digest realm=\"cam\", nonce=\"a1\", qop=\"auth\"\r\n\r\n"u8,
            .. "$\0\0\u0004"u8, 0x80, 96, 0, 1,
            .. new RtspMessage("RTSP/1.0 200 OK", [("Session", "12;timeout=60")], "v=0").ToBytes(),
        ];
        var responses = 0;

        foreach (var mutant in InputFuzzer.Of(conversation, 3000))
        {
            var wire = new RtspWire(new MemoryStream(mutant), () => { }) { OnPacket = (_, _) => { } };
            var login = new RtspAuthenticator([new("admin", "secret")]);
            var error = Record.Exception(void () =>
            {
                for (; ; responses++)
                {
                    login.Accept(wire.ReadResponse().All("WWW-Authenticate"), 0);
                    var request = new RtspMessage("PLAY * RTSP/1.0", [("Authorization", login.Authorize("PLAY", "*"))]);
                    Assert.Equal(3, request.ToBytes().Count(each => each == '\n'));
                }
            });
            Assert.True(error is InputException or InvalidDataException, $"{Encoding.UTF8.GetString(mutant)}: {error}");
        }

        Assert.InRange(responses, 3000, 6000);
    }
}
