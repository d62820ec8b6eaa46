namespace HammingStream.Tests;

/// <summary>What encode --update does with the .ham that is there. Each test starts with one that is up to date.</summary>
[Trait("Length", "Long")]
public class UpdateTests : ToolTest
{
    private const string Backup = "data.ham.~1~";

    private static readonly DateTime Then = new(2020, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly DateTime AnHourLater = Then.AddHours(1);
    private static readonly byte[] Rotted = Data.Flipped(70_000);
    private static readonly byte[] Longer = [.. Data, 1];

    public UpdateTests()
    {
        Put("data", Data, Then);
        Put("data.ham", Archived, Then);
    }

    [LinuxTheory]
    [InlineData("--parity 30", "")]
    [InlineData("--parity 30", "--format archive")]
    [InlineData("--parity 30", "--parity 30")]
    [InlineData("--format framed", "")]
    [InlineData("--frame-size 1k", "--frame-size 1k")]
    [InlineData("--format serial", "--format serial")]
    [InlineData("--format packed", "--format packed")]
    [InlineData("--format unpacked --layout teletext", "--format unpacked --layout teletext")]
    public async Task A_file_is_passed_over_if_its_time_its_length_and_the_format_match(string written, string asked)
    {
        Exit exit = await ExpectAsync(0, $"hamming encode -qf {written} data && hamming encode --update {asked} data");
        Assert.StartsWith("data: not modified", exit.Errors);
    }

    [LinuxTheory]
    [InlineData("--format packed", "--format packed --code matlab")]
    [InlineData("--format unpacked", "--format unpacked --layout teletext")]
    public async Task A_file_in_another_code_is_not_passed_over(string written, string asked)
    {
        await ExpectAsync(0, $"hamming encode -qf {written} data && hamming encode --update {asked} data");
        await ExpectAsync(0, $"hamming decode {asked} data.ham -o out");
        Wire.AssertSame(Data, Files["out"]);
    }

    // A short file is read through for its length, and a long or damaged one is not.
    [LinuxFact]
    public async Task A_short_file_is_passed_over_only_at_its_very_length()
    {
        byte[] note = Sample.Bytes(1000);
        byte[] encoded = Wire.Encode(note, HammingOptions.Archive);
        Put("same", note, AnHourLater);
        Put("shorter", note[..^1], AnHourLater);
        Put("same.ham", encoded, AnHourLater);
        Put("shorter.ham", encoded, AnHourLater);

        Exit exit = await ExpectAsync(0, "hamming encode --update same shorter");

        Assert.StartsWith("same: not modified", exit.Errors);
        Wire.AssertSame(encoded, Files["shorter.ham.~1~"]);
    }

    [LinuxFact]
    public async Task Another_time_and_length_are_an_edit()
    {
        Put("data", Longer, AnHourLater);
        await ExpectPlainReplacementAsync("", Longer, HammingOptions.Archive);
    }

    [LinuxFact]
    public async Task The_same_data_with_another_time_needs_no_backup()
    {
        Put("data", Data, AnHourLater);
        await ExpectPlainReplacementAsync("", Data, HammingOptions.Archive);
        Assert.Equal(AnHourLater, File.GetLastWriteTimeUtc(Files.PathOf("data.ham")));
    }

    [LinuxFact]
    public async Task A_format_that_is_asked_for_is_written_although_nothing_has_changed()
    {
        await ExpectPlainReplacementAsync("--parity 50", Data, HammingOptions.Archive with { ParityPercent = 50 });
        await ExpectPlainReplacementAsync("--format framed", Data, HammingOptions.Framed);
        await ExpectPlainReplacementAsync("--format archive", Data, HammingOptions.Archive);
    }

    [LinuxFact]
    public async Task Rot_in_a_copy_with_new_times_leaves_the_good_data_in_a_backup()
    {
        Put("data", Rotted, AnHourLater);
        await ExpectBackupAsync("", "has the same length, so it may have rotted");
    }

    [LinuxFact]
    public async Task So_does_rot_that_a_change_of_format_meets()
    {
        Put("data.ham", Encoded, Then);
        Put("data", Rotted, Then);
        await ExpectBackupAsync("--format archive", "may have rotted");
    }

    [LinuxFact]
    public async Task An_edit_that_kept_the_time_is_encoded()
    {
        Put("data", Longer, Then);
        await ExpectBackupAsync("", "has the same time");
    }

    [LinuxTheory]
    [InlineData(0)]
    [InlineData(100_000)]
    public async Task A_ham_that_was_cut_short_is_kept(int length)
    {
        Put("data.ham", Encoded[..length], AnHourLater);
        await ExpectBackupAsync("", "is damaged");
    }

    [LinuxFact]
    public async Task An_archive_is_not_measured_as_bare_codewords()
    {
        Put("data", Rotted, AnHourLater);
        await ExpectAsync(0, "hamming encode --update --format packed data");
        Wire.AssertSame(Archived, Files[Backup]);
    }

    [LinuxFact]
    public async Task Backups_are_numbered_and_are_neither_encoded_nor_called_unprotected()
    {
        Files[Backup] = Encoded;
        Put("data", Rotted, AnHourLater);
        Exit exit = await ExpectAsync(0, "hamming encode --update -r . && hamming verify --compare -r .");
        Assert.EndsWith("1 file: 1 encoded with a backup\n", exit.Errors);
        Assert.Equal("1 file: 1 clean\n", exit.Output);
        Wire.AssertSame(Encoded, Files[Backup]);
        Wire.AssertSame(Archived, Files["data.ham.~2~"]);
    }

    [LinuxFact]
    public async Task Force_keeps_no_backup()
    {
        Put("data", Rotted, AnHourLater);
        await ExpectPlainReplacementAsync("-f", Rotted, HammingOptions.Archive);
    }

    [LinuxFact]
    public async Task With_rm_the_only_copy_is_replaced_only_by_force()
    {
        Put("data", Longer, AnHourLater);
        Assert.Contains("the only copy", (await ExpectAsync(1, "hamming encode --update --rm data")).Errors);
        Assert.Equal(["data", "data.ham"], Files.Names);
        Wire.AssertSame(Archived, Files["data.ham"]);

        await ExpectAsync(0, "hamming encode --update --rm -f data");
        Assert.Equal(["data.ham"], Files.Names);
        Wire.Decode(Files["data.ham"]).AssertWhole(Longer);
    }

    [LinuxFact]
    public async Task A_failed_update_leaves_the_old_file_under_its_own_name()
    {
        Put("data", Rotted, AnHourLater);
        await ExpectAsync(1, "ulimit -f 100; DOTNET_EnableWriteXorExecute=0 hamming encode --update data");
        Assert.Equal(["data", "data.ham"], Files.Names);
        Wire.AssertSame(Archived, Files["data.ham"]);
    }

    [LinuxTheory]
    [InlineData(300_000, "", 30)]
    [InlineData(300_000, "--format archive", 30)]
    [InlineData(300_000, "--parity 20", 20)]
    [InlineData(100, "", 10)]
    public async Task An_archive_keeps_its_parity_unless_told_otherwise(int oldLength, string flags, int parity)
    {
        byte[] old = Wire.Encode(Sample.Bytes(oldLength), HammingOptions.Archive with { ParityPercent = 30 });
        Put("data.ham", old, AnHourLater);
        await ExpectPlainReplacementAsync(flags, Data, HammingOptions.Archive with { ParityPercent = parity });
    }

    private void Put(string name, byte[] content, DateTime modified)
    {
        Files[name] = content;
        File.SetLastWriteTimeUtc(Files.PathOf(name), modified);
    }

    private async Task ExpectPlainReplacementAsync(string flags, byte[] data, HammingOptions options)
    {
        Assert.Empty((await ExpectAsync(0, $"hamming encode -q --update {flags} data")).Errors);
        Assert.Equal(["data", "data.ham"], Files.Names);
        Wire.AssertSame(Wire.Encode(data, options), Files["data.ham"]);
    }

    private async Task ExpectBackupAsync(string flags, string reason)
    {
        byte[] old = Files["data.ham"];
        string said = (await ExpectAsync(0, $"hamming encode -q --update {flags} data")).Errors;
        Assert.StartsWith("hamming: warning: data: ", said);
        Assert.Contains(reason, said);
        Assert.Contains(Backup, said);
        Wire.AssertSame(old, Files[Backup]);
        Wire.Decode(Files["data.ham"]).AssertWhole(Files["data"]);
    }
}
