using System.Text.Json.Nodes;

namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class VerifyRepairTests : ToolTest
{
    public VerifyRepairTests() => (Files["noisy.ham"], Files["ruined.ham"]) = (Noisy, Ruined);

    [LinuxTheory]
    [InlineData("data.ham", 0, "data.ham: clean")]
    [InlineData("data.ham noisy.ham", 3, "3 bits corrected")]
    [InlineData("noisy.ham missing", 1, "noisy.ham: correctable")]
    [InlineData("ruined.ham noisy.ham", 2, "[....................XXXXXXXXXXXXXXXXXXXXXX......................]")]
    public async Task Verify_reports_and_returns_the_worst_status(string files, int status, string phrase)
    {
        Assert.Contains(phrase, (await ExpectAsync(status, $"hamming verify {files}")).Output);
        Assert.Equal(4, Files.Names.Length);
    }

    [LinuxFact]
    public async Task Verify_prints_a_line_of_JSON_for_each_file()
    {
        Exit exit = await ExpectAsync(2, "cat noisy.ham | hamming verify --json - ruined.ham data missing");
        JsonNode[] reports = [.. exit.Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line))];
        Assert.Equal(["correctable", "unrecoverable", "invalid", "error"], reports.Select(report => (string)report["status"]));
        Assert.Equal((3, 200_000), ((int)reports[0]["correctedBits"], (int)reports[0]["dataBytes"]));
        Assert.Equal("""[{"offset":65536,"length":65536}]""", reports[1]["lostRanges"].ToJsonString());
    }

    [LinuxFact]
    public async Task Repair_restores_the_very_bytes_through_a_symlink_and_keeps_the_metadata()
    {
        byte[] original = [.. Wire.Encode(Data, Wire.Frames(1000)), .. Encoded];
        Files["f"] = original.Flipped(Sample.Flips(original.Length, 1e-4));
        Exit exit = await ExpectAsync(0, "chmod 440 f; touch -d @1000000000 f; ln -s f link; hamming repair link && test -L link && stat -c '%a %Y' f");
        Assert.Equal("440 1000000000\n", exit.Output);
        Wire.AssertSame(original, Files["f"]);
    }

    [LinuxTheory]
    [InlineData(0, 5)]
    [InlineData(3, 0)]
    public async Task Repair_restores_the_very_bytes_where_bytes_were_dropped_or_inserted(int dropped, int inserted)
    {
        int join = Reference.FrameLength(65536);
        Files["f"] = [.. Encoded[..(join - dropped)], .. new byte[inserted], .. Encoded[join..]];
        await ExpectAsync(0, "hamming repair f");
        Wire.AssertSame(Encoded, Files["f"]);
        Assert.Equal(5, Files.Names.Length);
    }

    [LinuxTheory]
    [InlineData("dropped-byte", "1 byte restored")]
    [InlineData("cut-first-byte", "1 byte restored")]
    [InlineData("cut-last-byte", "1 byte restored")]
    [InlineData("trailing-newline", "1 stray byte")]
    public async Task Verify_calls_a_slip_a_cut_or_padding_correctable_and_repair_undoes_it(string name, string found)
    {
        Files["f"] = File.ReadAllBytes($"Data/Damaged/{name}.ham");
        Assert.Contains($"correctable: 100 bytes, 0 bits corrected, {found}", (await ExpectAsync(3, "hamming verify f")).Output);
        await ExpectAsync(0, "hamming repair f");
        Assert.Equal(Wire.Encode(File.ReadAllBytes($"Data/Damaged/{name}.data"), HammingOptions.Framed), Files["f"]);
    }

    [LinuxTheory]
    [InlineData("data.ham", 0)]
    [InlineData("ruined.ham", 2)]
    [InlineData("data", 2)]
    public async Task Repair_leaves_a_clean_or_an_unrecoverable_file_untouched(string name, int status)
    {
        string stat = $"stat -c '%i %s %y' {name}", before = (await RunAsync(stat)).Output;
        await ExpectAsync(status, $"hamming repair {name}");
        Assert.Equal(before, (await RunAsync(stat)).Output);
    }

    [LinuxFact]
    public async Task Repair_as_a_filter_gives_no_end_marker_after_a_failure()
    {
        await ExpectAsync(2, "hamming repair < noisy.ham > good && hamming repair < ruined.ham > bad");
        Wire.AssertSame(Encoded, Files["good"]);
        Assert.NotNull(Wire.Decode(Files["bad"]).Error);
    }
}
