namespace HammingStream.Tests;

/// <summary>How merge treats its sources and its output. The files front and back each hold two frames of data.ham.</summary>
[Trait("Length", "Long")]
public class MergeFileTests : ToolTest
{
    public MergeFileTests()
    {
        int middle = Reference.FrameStart(2, 65536);
        Files["front"] = Encoded[..middle];
        Files["back"] = Encoded[middle..];
    }

    [LinuxTheory]
    [InlineData("cat front back | hamming merge > out")]
    [InlineData("cat front | hamming merge - back -o out")]
    [InlineData("hamming merge - back -o out < front")]
    [InlineData("cat data front > both; { head -c 200000 > /dev/null; hamming merge - back -o out; } < both")]
    [InlineData("hamming merge <(cat front) <(cat back) -c > out")]
    [InlineData("mkfifo a b; { cat front > a; cat back > b; } & hamming merge a b -o out")]
    public async Task A_source_may_be_standard_input_or_a_pipe(string script)
    {
        await ExpectAsync(0, $"mkdir spool; export TMPDIR=$PWD/spool DOTNET_EnableDiagnostics=0; {script} && rmdir spool");
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxTheory]
    [InlineData("hamming merge front front ./front back -o out")]
    [InlineData("ln front hard; ln -s back soft; hamming merge front hard back soft -o out")]
    [InlineData("cat front | hamming merge - - back -o out")]
    [InlineData("mkfifo fifo; cat front > fifo & hamming merge fifo fifo back -o out")]
    public async Task A_source_that_is_named_twice_is_read_once(string script)
    {
        Assert.StartsWith("2 sources: ", (await ExpectAsync(0, script)).Errors);
        Wire.AssertSame(Encoded, Files["out"]);
    }

    [LinuxFact]
    public async Task There_may_be_more_volumes_than_open_files()
    {
        // Each of the 500 volumes is as long as a frame.
        const int FrameSize = 400;
        Files["whole"] = Wire.Encode(Data, Wire.Frames(FrameSize));
        await ExpectAsync(0, $"split -b {Reference.LaterFrameLength(FrameSize)} whole; ulimit -n 256; hamming merge x?? -o out");
        Wire.AssertSame(Files["whole"], Files["out"]);
    }

    [LinuxTheory]
    [InlineData("hamming merge front back", "merge needs an output")]
    [InlineData("hamming merge front back -c -o out", "either")]
    [InlineData("hamming merge front back -o data", "data: Already exists. Use -f")]
    [InlineData("hamming merge -f front data.ham -o ./data.ham", "Is also an input")]
    [InlineData("hamming merge -c front data.ham >> data.ham", "Is also an input")]
    [InlineData("hamming merge data.ham missing -o out", "missing: No such file")]
    [InlineData("hamming merge data.ham . -o out", ".: Is a directory. Name the files in it.")]
    [InlineData("hamming merge front back -o /dev/full", "/dev/full: No space left")]
    [InlineData("hamming merge front back -c > /dev/full", "standard output: No space left")]
    [InlineData("TMPDIR=/no/where hamming merge -o out < <(cat data.ham 2>&-)", "TMPDIR names another folder")]
    [InlineData("hamming mrege front back -o out", "Did you mean 'merge'?")]
    public Task An_expected_failure_is_one_line_and_changes_nothing(string script, string phrase) =>
        ExpectRefusalAsync(1, script, phrase);

    [LinuxFact]
    public async Task A_source_without_permission_is_named()
    {
        await ExpectAsync(0, "chmod 0 back");
        await ExpectRefusalAsync(1, $"{Unprivileged} merge data.ham back -o out", "back: Permission denied");
    }

    [LinuxFact]
    public async Task A_source_that_changes_meanwhile_is_named_and_no_output_is_kept()
    {
        // The tool has taken the file's status by the time that it opens the FIFO.
        await ExpectAsync(0, "mkfifo fifo");
        const string Script = "{ echo more >> front; cat back; } > fifo & hamming merge front fifo -o out";
        await ExpectRefusalAsync(1, Script, "front: The file changed");
    }

    [LinuxTheory]
    [InlineData("644", "644", "644")]
    [InlineData("644", "444", "644")]
    [InlineData("644", "600", "600")]
    [InlineData("640", "666", "640")]
    public async Task The_output_is_as_private_as_each_source_and_has_the_time_of_the_end(string front, string back, string output)
    {
        await ExpectAsync(0, $"chmod {front} front; chmod {back} back; touch -d @1000000000 back");
        Exit exit = await ExpectAsync(0, "hamming merge front back -o out && stat -c '%a %Y' out");
        Assert.Equal($"{output} 1000000000\n", exit.Output);
    }

    [XattrFact]
    public async Task An_ACL_on_one_of_several_sources_keeps_the_output_to_its_owner()
    {
        Assert.True(Xattr.TrySet(Files.PathOf("back"), Xattr.Acl, Xattr.AclFor(groupPermissions: 0)));
        Exit exit = await ExpectAsync(0, "hamming merge front back -o a && hamming merge back front -o b && stat -c %a a b");
        Assert.Equal("600\n600\n", exit.Output);
    }

    [LinuxFact]
    public async Task Quiet_silences_the_summary_and_force_overwrites()
    {
        Assert.Equal(new Exit(0, "", ""), await RunAsync("hamming merge -qf front back -o data"));
        Wire.AssertSame(Encoded, Files["data"]);
    }

    [LinuxFact]
    public async Task A_file_whose_name_is_close_to_merge_is_still_encoded()
    {
        await ExpectAsync(0, "cp data merged; hamming merged");
        Wire.AssertSame(Archived, Files["merged.ham"]);
    }
}
