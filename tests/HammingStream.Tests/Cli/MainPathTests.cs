namespace HammingStream.Tests;

/// <summary>What the tool must do on every platform. CI also runs these against its Windows, Arm64 and Native AOT builds.</summary>
[Trait("DiffersBy", "ToolBuild")]
public class MainPathTests : ToolTest
{
    private static readonly bool IsWindowsBuild = Command[^1].EndsWith(".exe", StringComparison.Ordinal);

    [LinuxTheory]
    [InlineData(HammingFormat.Framed)]
    [InlineData(HammingFormat.Archive)]
    [InlineData(HammingFormat.Packed)]
    [InlineData(HammingFormat.Unpacked)]
    public async Task Each_format_round_trips_through_a_file_and_a_pipe(HammingFormat format)
    {
        await ExpectAsync(0, $"hamming encode --format {format} data -o a && cat a | hamming -d --format {format} | cat > b");
        Wire.AssertSame(Wire.Encode(Data, Wire.Options(format)), Files["a"]);
        Wire.AssertSame(Data, Files["b"]);
    }

    [LinuxFact]
    public async Task Standard_input_and_output_may_be_files()
    {
        await ExpectAsync(0, "hamming < data > a && hamming -d < a > b");
        Wire.AssertSame(Data, Files["b"]);
    }

    [LinuxFact]
    public async Task An_output_takes_its_inputs_time() =>
        Assert.Equal("1000000000\n", (await ExpectAsync(0, "touch -d @1000000000 data; hamming encode data -o a && stat -c %Y a")).Output);

    [LinuxFact]
    public async Task A_damaged_archive_is_verified_and_repaired_in_place()
    {
        byte[] archive = Wire.Encode(Data, HammingOptions.Archive);
        Files["a.ham"] = archive.Without(5000, 10_000).Flipped(Sample.Flips(300_000, 1e-3));
        Assert.Contains("\"status\":\"correctable\"", (await ExpectAsync(3, "hamming verify --json a.ham")).Output);
        await ExpectAsync(0, "hamming repair a.ham");
        Wire.AssertSame(archive, Files["a.ham"]);
        Assert.Equal(["a.ham", "data", "data.ham"], Files.Names);
    }

    [LinuxFact]
    public async Task Wildcards_are_expanded()
    {
        await ExpectAsync(0, "mkdir d1 d2; cp data.ham d1/a.ham; cp data.ham d2/b.ham");
        string patterns = IsWindowsBuild ? @"'*.ham' 'd?\*.ham'" : "*.ham d?/*.ham";
        string report = (await ExpectAsync(0, $"hamming verify {patterns}")).Output;
        Assert.Matches(@"^data.ham: clean.*\nd1.a.ham: clean.*\nd2.b.ham: clean.*\n\z", report);
    }

    [LinuxFact]
    public async Task A_folder_is_walked_and_its_inputs_removed()
    {
        await ExpectAsync(0, "mkdir -p d/e; cp data d/e/f; hamming -r --rm d && test ! -e d/e/f && hamming -dr d");
        Wire.AssertSame(Data, Files["d/e/f"]);
    }

    [LinuxFact]
    public async Task The_null_device_takes_output()
    {
        Exit exit = await ExpectAsync(0, $"hamming decode data.ham -o {(IsWindowsBuild ? "NUL" : "/dev/null")}");
        Assert.Contains("wrote 200,000 bytes", exit.Errors);
        Assert.Equal(["data", "data.ham"], Files.Names);
    }

    [LinuxFact]
    public async Task A_closed_output_pipe_ends_it_quietly() =>
        Assert.Equal(new Exit(141, "", ""), await RunAsync("hamming encode < /dev/zero | head -c 1 > first"));

    [LinuxTheory]
    [InlineData("encode -c data >> data")]
    [InlineData("encode -f -o data < data")]
    [InlineData("encode -f data -o hard")]
    public async Task An_input_is_never_overwritten(string arguments)
    {
        await ExpectAsync(0, "ln data hard");
        await ExpectRefusalAsync(1, $"ulimit -f 100000; hamming {arguments}", "Is also an input");
    }

    [LinuxTheory]
    [InlineData(1, "verify missing", "missing: No such file")]
    [InlineData(1, "encode data", "Already exists")]
    [InlineData(2, "decode data -o out", "No frame starts")]
    public Task A_failure_is_one_line(int status, string arguments, string phrase) =>
        ExpectRefusalAsync(status, $"hamming {arguments}", phrase);

    [LinuxFact]
    public async Task A_file_that_another_process_has_locked_is_read()
    {
        await ExpectAsync(0, "flock data \"$@\" encode data -o out");
        Wire.AssertSame(Archived, Files["out"]);
    }

    [LinuxFact]
    public async Task Removing_one_of_several_hard_links_gets_a_warning()
    {
        Exit exit = await ExpectAsync(0, "cp data a; ln a b; hamming encode -q --rm a b");
        Assert.StartsWith("hamming: warning: a: Removed one of 2 hard links.", exit.Errors);
        Assert.Equal(1, exit.Errors.Count('\n'));
        Assert.Equal(["a.ham", "b.ham", "data", "data.ham"], Files.Names);
    }

    [LinuxFact]
    public async Task The_pattern_for_all_files_matches_names_with_no_dot()
    {
        await ExpectAsync(0, $"mkdir d; cp data d/a; cp data d/b.txt; hamming encode {(IsWindowsBuild ? @"'d\*.*'" : "d/*")}");
        Wire.AssertSame(Archived, Files["d/a.ham"]);
        Wire.AssertSame(Archived, Files["d/b.txt.ham"]);
    }

    [LinuxTheory]
    [InlineData("encode data -o ' '")]
    [InlineData("decode ' .ham'")]
    public async Task A_blank_output_name_is_refused_only_on_Windows(string arguments)
    {
        Files[" .ham"] = Encoded;
        await ExpectAsync(IsWindowsBuild ? 1 : 0, $"hamming {arguments}");
        Assert.Equal(!IsWindowsBuild, Files.Names.Contains(" "));
    }

    [LinuxFact]
    public Task A_pattern_in_a_blank_folder_matches_nothing() => ExpectRefusalAsync(1, "hamming verify ' /*'", "hamming: ");
}
