namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class FolderTests : ToolTest
{
    private const string Tree = "mkdir -p t/sub t/.hidden; cp data t/a; cp data t/sub/b; cp data t/.hidden/c;";

    [LinuxFact]
    public async Task A_tree_is_encoded_and_decoded_with_one_summary_each()
    {
        Exit exit = await ExpectAsync(0, $"""
            set -e; {Tree} cp data.ham t/old.ham; ln -s .. t/loop; ln -s ../data t/link; mkfifo t/fifo
            hamming encode -r t; rm t/a t/sub/b t/.hidden/c; hamming -dr t; find t -type f | LC_ALL=C sort | xargs
            """);
        Assert.Equal("3 files: 3 encoded\n4 files: 4 decoded\n", exit.Errors);
        Assert.Equal("t/.hidden/c t/.hidden/c.ham t/a t/a.ham t/old t/old.ham t/sub/b t/sub/b.ham\n", exit.Output);
        Wire.AssertSame(Data, Files["t/sub/b"]);
    }

    [LinuxFact]
    public async Task Verify_and_repair_name_only_the_damaged_files()
    {
        await ExpectAsync(0, $"{Tree} cp data.ham t/a.ham");
        Files["t/sub/b.ham"] = Noisy;
        Files["t/.hidden/c.ham"] = Ruined;

        string report = (await ExpectAsync(2, "hamming verify -r t")).Output;
        Assert.DoesNotContain("a.ham", report);
        Assert.Contains("t/sub/b.ham: correctable", report);
        Assert.EndsWith("\n3 files: 1 clean, 1 correctable, 1 unrecoverable\n", report);
        Assert.Equal(3, (await ExpectAsync(2, "hamming verify -r --json t")).Output.Count('\n'));

        Assert.EndsWith("\n3 files: 1 clean, 1 failed, 1 repaired\n", (await ExpectAsync(2, "hamming repair -r t")).Errors);
        Wire.AssertSame(Encoded, Files["t/sub/b.ham"]);
    }

    [LinuxFact]
    public async Task What_cannot_be_listed_is_reported_and_the_rest_is_done()
    {
        Exit exit = await ExpectAsync(1, $"""
            {Tree} chmod 0 t/sub; echo > t/$'\xe9'; echo > t/$'\xef\xbf\xbd'; mkdir t/$'x\xe9'
            {Unprivileged} encode -r t; status=$?; chmod 700 t/sub; rm -r t; exit $status
            """);
        Assert.Contains("t/sub: Permission denied", exit.Errors);
        Assert.Contains("not valid UTF-8", exit.Errors);
        Assert.EndsWith("6 files: 2 encoded, 4 failed\n", exit.Errors);
    }

    [LinuxTheory]
    [InlineData(1, "verify -qr disk")]
    [InlineData(1, "verify -qr full disk")]
    [InlineData(1, "verify -qr --compare disk")]
    [InlineData(1, "repair -qr disk")]
    [InlineData(1, "list -qr disk")]
    [InlineData(0, "decode -qr disk")]
    [InlineData(0, "encode -qr disk")]
    public async Task A_folder_with_nothing_to_work_on_is_named_and_fails_a_check(int status, string arguments)
    {
        Exit exit = await ExpectAsync(status, $"mkdir -p disk/sub full/sub; cp data.ham full; hamming {arguments}");
        Assert.Contains(": disk: No files to ", exit.Errors);
        Assert.DoesNotContain("sub", exit.Errors);
        Assert.Empty(exit.Output);
    }

    [LinuxFact]
    public async Task Nothing_to_verify_is_an_error_in_JSON_too() => Assert.StartsWith(
        """{"file":"disk","status":"error",""", (await ExpectAsync(1, "mkdir disk; hamming verify -r --json disk")).Output);
}
