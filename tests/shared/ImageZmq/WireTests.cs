using System.Text;

namespace Egret.ImageZmq.Tests;

public sealed class WireTests
{
    private const string RawHeader =
        """{"msg": "Barn Door|image", "dtype": "uint8", "shape": [2, 4, 3], "id": "a-1", "time": 1.5}""";
    private const string Track =
        """ote{"id": "42", "view": "Pi", "type": "trk", "obj": 7, "clas": "dog", "rect": [1, 2, 3, 4]}""";
    private const string OlderTrack =
        """{"id": "42", "view": "Pi", "evt": "trk", "obj": 7, "class": "dog", "rect": [1, 2, 3, 4]}""";
    private const string Start =
        """ote{"id": "42", "view": "Pi", "type": "start", "fps": 3, "camsize": [64, 48], "timestamp": "2024-05-01T10:00:00.5"}""";
    private const string Hello = """{"cmd": "CamUp", "node": "n", "logger": "tcp://lab1:5565", "images": "tcp://lab1:5567"}""";
    private const string OlderHello = """CameraUp|{"node": "n", "host": "lab1", "log": 5565, "video": 5567}""";

    [Fact]
    public void A_header_keeps_its_time_to_the_microsecond()
    {
        var header = new Header("Scheune Tür|image")
        {
            Shape = new(2, 4, 1),
            Id = "a-1",
            Time = DateTimeOffset.FromUnixTimeSeconds(1_798_000_000).AddTicks(1_234_570),
        };

        Assert.Equal(header, Header.Parse(header.ToBytes(), new byte[8]));
    }

    [Theory]
    [InlineData("{", "not valid JSON")]
    [InlineData("""{"msg": "\ud800"}""", "not valid JSON")]
    [InlineData("[]", "not a JSON object")]
    [InlineData("{}", "no \"msg\"")]
    [InlineData("""{"msg": "a", "dtype": "uint8", "shape": [5, 5]}""", "needs 25 bytes, and 24 came")]
    [InlineData("""{"msg": "a", "dtype": "float32", "shape": [2, 3]}""", "\"dtype\"")]
    [InlineData("""{"msg": "a", "dtype": "uint8", "shape": [-4, -6]}""", "a side of")]
    [InlineData("""{"msg": "a", "time": 1798000000000}""", "epoch seconds")]
    public void A_bad_header_says_what_is_wrong(string json, string expected) =>
        Assert.Contains(expected, Assert.Throws<WireException>(() => Header.Parse(Bytes(json), new byte[24])).Message);

    [Theory]
    [InlineData("Driveway Mailbox|motion|moving", "Driveway", "Mailbox", MessageKind.Event)]
    [InlineData("Barn|Humidity|40.0 %", "Barn", "", MessageKind.Event)]
    [InlineData("Barn|Heartbeat", "Barn", "", MessageKind.Heartbeat)]
    [InlineData("Barn|jpg", "Barn", "", MessageKind.Picture)]
    [InlineData("rpi20", "rpi20", "", MessageKind.Unlabelled)]
    public void A_text_names_its_sender_and_kind(string text, string node, string view, MessageKind kind)
    {
        var parsed = NodeText.Parse(text);

        Assert.Equal((node, view, kind, text), (parsed.Node, parsed.View, parsed.Kind, parsed.ToString()));
    }

    [Fact]
    public void An_outpost_is_read_in_both_spellings()
    {
        var track = new OutpostEvent(OutpostStep.Track, "42", "Pi") { ObjectId = "7", Class = "dog", Box = new(1, 2, 3, 4) };
        var greeting = new Greeting("n", "", "tcp://lab1:5565", "tcp://lab1:5567");

        Assert.All([Track + "\n", OlderTrack, track.ToLine()], line => Assert.Equal(track, OutpostEvent.Parse(Bytes(line))));
        Assert.All([Bytes(Hello), Bytes(OlderHello), greeting.ToBytes()], frame => Assert.Equal(greeting, Greeting.Parse(frame)));
        Assert.Equal((64, 48), OutpostEvent.Parse(Bytes(Start))!.CameraSize);
        Assert.Null(OutpostEvent.Parse(Bytes("fps(1, 2, 3, 4, 5)")));
    }

    [Fact]
    public void Only_forty_characters_of_Z85_are_a_key()
    {
        var (publicKey, secretKey) = Curve.NewKeys();

        Assert.All([publicKey, secretKey], key => Assert.True(Curve.IsKey(key)));
        Assert.All([publicKey[1..], new('#', 40), new(' ', 40)], key => Assert.False(Curve.IsKey(key)));
    }

    [Theory]
    [InlineData(RawHeader)]
    [InlineData(Track)]
    [InlineData(Start)]
    [InlineData(Hello)]
    [InlineData(OlderHello)]
    public void No_edit_of_a_message_gets_anything_but_a_reading_or_a_refusal(string sample)
    {
        byte[][] pieces =
        [
            [0xFF], [0], .. "|\"|[|]|{|}|,|:|-|0|9| |.|null|true|[]|{}|1e999|99999999999|\\ud800|\\".Split('|').Select(Bytes),
        ];
        Action<byte[]>[] parsers =
        [
            bytes => NodeText.Parse(Header.Parse(bytes, new byte[24]).Text),
            bytes => OutpostEvent.Parse(bytes),
            bytes => Greeting.Parse(bytes),
        ];
        var random = new Random(5555);

        for (var run = 0; run < 1500; run++)
        {
            var mutant = Enumerable.Range(0, random.Next(1, 3)).Aggregate(Bytes(sample), (bytes, _) =>
            {
                var at = random.Next(bytes.Length);
                return [.. bytes[..at], .. pieces[random.Next(pieces.Length)], .. bytes.Skip(at + random.Next(5))];
            });
            foreach (var parse in parsers)
            {
                var error = Record.Exception(() => parse(mutant));
                Assert.True(error is null or WireException, $"{Encoding.UTF8.GetString(mutant)}: {error}");
            }
        }
    }

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);
}
