using System.Text.Json.Nodes;
using HammingStream.Cli.Platform;

namespace HammingStream.Tests;

/// <summary>Protecting a folder more than once.</summary>
[Trait("Length", "Long")]
public class UpkeepTests : ToolTest
{
    /// <summary>Protects four files, and then lets one rot, edits one, and adds a fifth.</summary>
    private const string AgedFolder = """
        mkdir t; for name in same rotted edited gone; do cp data t/$name; done; touch -d @1000000000.123456789 t/*
        hamming encode -qr t || exit 9
        printf x | dd of=t/rotted bs=1 seek=70000 conv=notrunc status=none; touch -r t/same t/rotted
        echo more >> t/edited; touch -d @999999999.5 t/edited; rm t/gone; cp data t/new;
        """;

    [LinuxFact]
    public async Task An_update_encodes_what_is_new_or_edited_and_keeps_the_archive_of_a_rotted_file()
    {
        const string Update = "hamming encode -r --update t";
        Exit exit = await ExpectAsync(0, $"{AgedFolder} {Update} && {Update}");
        Assert.Equal("4 files: 2 encoded, 2 unchanged\n4 files: 4 unchanged\n", exit.Errors);
        Wire.Decode(Files["t/rotted.ham"]).AssertWhole(Data);
        Wire.Decode(Files["t/edited.ham"]).AssertWhole(Files["t/edited"]);
        Wire.Decode(Files["t/new.ham"]).AssertWhole(Data);
    }

    [LinuxFact]
    public async Task An_update_replaces_a_file_that_is_no_ham_only_by_force()
    {
        await ExpectAsync(0, "echo notes > notes; touch -d @1000000000 notes");
        await ExpectRefusalAsync(1, "hamming encode --update notes -o data", "data: Already exists", "-f");

        await ExpectAsync(0, "hamming encode --update -f data -o notes");
        Wire.AssertSame(Archived, Files["notes"]);
    }

    [LinuxFact]
    public async Task A_comparison_tells_an_edit_from_rot_and_names_what_is_missing_or_unprotected()
    {
        await ExpectAsync(0, $"{AgedFolder} ln -s same t/link; mkfifo t/fifo");
        string said = (await ExpectAsync(3, "hamming verify -r --compare t")).Output;
        Assert.Collection(
            said.TrimEnd().Split('\n'),
            line => Assert.StartsWith("t/edited: edited: it differs from byte 200000 on", line),
            line => Assert.StartsWith("t/gone: missing", line),
            line => Assert.StartsWith("t/rotted: rotted: it differs from byte 70000 on", line),
            line => Assert.StartsWith("t/new: unprotected", line),
            line => Assert.Equal("5 files: 1 clean, 1 edited, 1 missing, 1 rotted, 1 unprotected", line));

        said = (await ExpectAsync(3, "hamming verify -r --compare --json t")).Output;
        IEnumerable<JsonNode> reports = said.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line));
        Assert.Equal(
            ["edited", "missing", "rotted", "same", "unprotected"],
            reports.Select(each => (string)(each["original"] ?? each["status"])));

        // Each piece of advice mends what it was given for, and none overwrites an original.
        await ExpectAsync(0, """
            set -e; hamming decode t/gone.ham; hamming decode t/rotted.ham -o checked; mv checked t/rotted
            hamming encode -r --update t
            hamming verify -r --compare t
            """);
        Wire.AssertSame(Data, Files["t/rotted"]);
    }

    [LinuxFact]
    public async Task A_shorter_original_differs_a_touched_one_does_not_and_lost_data_is_not_blamed_on_it()
    {
        await ExpectAsync(0, "touch -d @1000000000 data; hamming verify --compare data.ham");

        Files["data"] = Data[..^1];
        Assert.Contains(
            "differs from byte 199999 on", (await ExpectAsync(3, "hamming verify -q --compare data.ham")).Output);

        Files["data.ham"] = Ruined;
        Assert.Contains("data: not compared", (await ExpectAsync(2, "hamming verify --compare data.ham")).Output);
        Assert.Contains("knows no original", (await ExpectAsync(1, "hamming verify --compare < data.ham")).Errors);
    }

    [LinuxFact]
    public async Task A_comparison_promises_no_more_than_decoding_can_do()
    {
        await ExpectAsync(0, "echo tag >> data; touch -r data.ham data");
        string said = (await ExpectAsync(3, "hamming verify --compare data.ham")).Output;
        Assert.Contains("Some programs keep the time", said);
        Assert.DoesNotContain("-f", said);

        Files["data"] = Data.Flipped(0);
        said = (await ExpectAsync(3, "touch -d @1000000000 data; hamming verify --compare data.ham")).Output;
        Assert.Contains("it may have rotted instead", said);

        Files["data.ham"] = Ruined;
        said = (await ExpectAsync(2, "hamming verify --compare data.ham")).Output;
        Assert.Contains("delete the .ham and encode it again", said);

        said = (await ExpectAsync(2, "rm data; hamming verify --compare data.ham")).Output;
        Assert.EndsWith("data: missing: only data.ham is there, and has lost data.\n", said);
    }

    [Theory]
    [InlineData(101, 999_999_999, 100, 0, true)] // FAT rounds down on Linux,
    [InlineData(100, 1, 102, 0, true)] // and up on Windows.
    [InlineData(102, 0, 100, 0, false)]
    [InlineData(101, 700_000_001, 101, 0, true)]
    [InlineData(102, 1, 101, 0, false)]
    [InlineData(101, 123_456_789, 101, 120_000_000, true)]
    [InlineData(101, 123_456_789, 101, 123_456_700, true)]
    [InlineData(101, 123_457_789, 101, 123_456_700, false)]
    [InlineData(-3, 500_000_001, -4, 0, true)]
    public void Times_are_the_same_within_the_step_of_the_coarser(
        long seconds, long nanos, long otherSeconds, long otherNanos, bool same)
    {
        var one = new FileTime(seconds, nanos);
        var other = new FileTime(otherSeconds, otherNanos);
        Assert.Equal((same, same), (one.IsSameAs(other), other.IsSameAs(one)));
    }
}
