using System.Text.Json.Nodes;

namespace HammingStream.Tests;

public class ListCommandTests : ToolTest
{
    private static readonly byte[] Archive = ArchiveSample.Medium.Wire;

    [LinuxFact]
    public async Task An_image_gives_a_line_for_each_stream_and_merge_takes_its_number()
    {
        byte[] twoFrames = Encoded[..Reference.FrameStart(2, 65536)];
        Files["image"] =
            [.. new byte[4096], .. twoFrames, .. Data, .. Archive[1_000_000..], .. Data, .. Archive[..1_000_000]];
        string[] lines = (await ExpectAsync(0, "hamming list image")).Output.TrimEnd().Split('\n');

        Assert.Equal(2, lines.Length);
        Assert.Equal(
            "image: stream 1: framed, no parity, at least 131,072 bytes, incomplete (131,072 recoverable), at byte 4096",
            lines[0]);
        Assert.StartsWith("image: stream 2: archive, 10% parity, 1,000,000 bytes, complete, at byte ", lines[1]);
        await ExpectAsync(0, "hamming merge --stream 2 image -o out");
        Wire.AssertSame(Archive, Files["out"]);
    }

    [LinuxFact]
    public async Task JSON_has_an_object_for_each_stream_or_failure_in_a_folder_or_a_pipe()
    {
        Files["a.ham"] = Archive;
        Exit exit = await ExpectAsync(
            2, "mkdir t; cp a.ham data t; cp data t/b.ham; cat data.ham | hamming list --json -r t -");
        JsonNode[] objects = [.. exit.Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line))];

        Assert.Equal(["t/a.ham", "t/b.ham", "-"], objects.Select(each => (string)each["file"]));
        Assert.Equal(["archive", null, "framed"], objects.Select(each => (string)each["format"]));
        Assert.Equal(
            (1, 1_000_000, true),
            ((int)objects[0]["stream"], (int)objects[0]["dataBytes"], (bool)objects[0]["complete"]));
        Assert.Equal("invalid", (string)objects[1]["status"]);
        Assert.EndsWith("3 files: 2 complete, 1 failed\n", exit.Errors);
    }

    [LinuxFact]
    public async Task A_file_whose_name_is_close_to_list_is_still_encoded()
    {
        await ExpectAsync(0, "cp data lost; hamming lost");
        Wire.AssertSame(Archived, Files["lost.ham"]);
    }
}
