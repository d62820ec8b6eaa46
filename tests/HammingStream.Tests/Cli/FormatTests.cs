using System.Text.Json.Nodes;

namespace HammingStream.Tests;

[Trait("Length", "Long")]
public class FormatTests : ToolTest
{
    [LinuxTheory]
    [InlineData("hamming encode data -o out", HammingFormat.Archive, 10)]
    [InlineData("cat data | hamming -o out", HammingFormat.Archive, 10)]
    [InlineData("hamming encode --parity 30 data -o out", HammingFormat.Archive, 30)]
    [InlineData("hamming encode --parity 30 -c data > out", HammingFormat.Archive, 30)]
    [InlineData("hamming encode --frame-size 64k data -o out", HammingFormat.Framed, 10)]
    [InlineData("hamming encode -c data > out", HammingFormat.Framed, 10)]
    [InlineData("hamming encode data -o /dev/stdout > out", HammingFormat.Framed, 10)]
    public async Task A_file_is_an_archive_and_standard_output_is_framed_unless_an_option_says_otherwise(
        string script, HammingFormat format, int parity)
    {
        await ExpectAsync(0, script);
        Wire.AssertSame(Wire.Encode(Data, Wire.Options(format) with { ParityPercent = parity }), Files["out"]);
    }

    [LinuxFact]
    public async Task An_archive_is_read_without_being_named_and_survives_a_dropped_run()
    {
        await ExpectAsync(0, """
            set -e; hamming encode --format archive --parity 30 data -o a; cat data | hamming encode --format archive > b
            hamming noise --drop 50k a -o damaged; hamming decode damaged -o out; hamming repair damaged
            """);
        Wire.AssertSame(Wire.Encode(Data, HammingOptions.Archive with { ParityPercent = 30 }), Files["a"]);
        Wire.AssertSame(Wire.Encode(Data, HammingOptions.Archive), Files["b"]);
        Wire.AssertSame(Data, Files["out"]);
        Wire.AssertSame(Files["a"], Files["damaged"]);
    }

    [LinuxFact]
    public async Task Packed_data_is_appended_only_where_it_can_be_read_back()
    {
        await ExpectAsync(0, "printf four | hamming --format packed >> log; printf + | hamming --format packed >> log");
        await ExpectRefusalAsync(1, "hamming --format packed < data >> log", "could not be read back", "--format framed");
        Assert.Equal("four+", (await ExpectAsync(0, "hamming -dc --format packed log")).Output);
    }

    [LinuxFact]
    public async Task An_archive_that_was_written_over_a_longer_one_is_refused_and_the_advice_gives_it()
    {
        byte[] newer = Wire.Encode(Data[..40_000], HammingOptions.Archive);
        Files["card"] = Wire.Encode(Sample.Bytes(2_000_000, seed: 2), HammingOptions.Archive).Overwritten(0, newer);
        await ExpectRefusalAsync(2, "hamming decode card -o out", "Two streams overlap", "merge --stream");
        await ExpectRefusalAsync(2, "hamming repair card", "Two streams overlap");

        string listed = (await ExpectAsync(0, "hamming list card | grep ' 40,000 bytes, complete'")).Output;
        await ExpectAsync(0, $"hamming merge --stream {listed["card: stream ".Length]} card -o out");
        Wire.AssertSame(newer, Files["out"]);
    }

    [LinuxFact]
    public async Task Verify_says_how_much_parity_the_worst_group_needed()
    {
        // Six of the 24 rows that may go.
        byte[] archive = ArchiveSample.Medium.Wire;
        int frame = archive.Length / 255;
        Files["a"] = archive.Without(10 * frame, 6 * frame);
        Assert.Contains("the worst group needed 25% of its parity", (await ExpectAsync(3, "hamming verify a")).Output);
        Assert.Equal(0.25, (double)JsonNode.Parse((await ExpectAsync(3, "hamming verify --json a")).Output)["parityUsed"]);
    }

    [LinuxTheory]
    [InlineData("arduino-streamutils", "")]
    [InlineData("liquid-h84", "--layout Liquid84")]
    [InlineData("teletext-zvbi", "--layout teletext")]
    [InlineData("teletext-zvbi", "--low-nibble-first --layout 1502495e6473382fd0c78c9ba1b6fdea")]
    [InlineData("liquid-h84", "--layout '{0x00, 0xd2,0x55,0x87,0x99,0x4b,0xcc,0x1e,0xe1,0x33,0xb4,0x66,0x78,0xaa,0x2d,0xff}'")]
    public async Task Unpacked_data_matches_the_peers(string peer, string layout)
    {
        (Files["plain"], byte[] encoded) = Peers.SamplesOf(peer).First();
        await ExpectAsync(0, $"hamming encode --format unpacked {layout} plain && hamming decode --format unpacked {layout} plain.ham -o out");
        Assert.Equal(encoded, Files["plain.ham"]);
        Assert.Equal(Files["plain"], Files["out"]);
    }

    [LinuxFact]
    public async Task Two_flips_in_an_unpacked_byte_are_reported_and_can_be_salvaged()
    {
        Files["u"] = Wire.Encode(Data, HammingOptions.Unpacked with { Layout = HammingByteLayout.Extended }).Flipped(1600, 1601);
        const string Options = "--format unpacked --layout extended u";
        await ExpectRefusalAsync(2, $"hamming decode {Options} -o out", "two flipped bits", "--salvage");
        Assert.Contains("lost 1 bytes at offset 100", (await ExpectAsync(2, $"hamming verify {Options}")).Output);
        await ExpectAsync(2, $"hamming decode --salvage {Options} -o out");
        Wire.AssertSame(Data, Files["out"].Overwritten(100, [Data[100]]));
    }

    [LinuxTheory]
    [InlineData(HammingFormat.Packed, 7)]
    [InlineData(HammingFormat.Unpacked, 8)]
    public async Task Salvage_keeps_the_result_when_every_codeword_had_a_flip(
        HammingFormat format, int bitsPerCodeword)
    {
        byte[] data = Data[..1000];
        IEnumerable<long> flips =
            Enumerable.Range(1, 2 * data.Length).Select(word => (long)word * bitsPerCodeword - 1 - (word % 7));
        Files["in"] = Wire.Encode(data, Wire.Options(format)).Flipped(flips);
        await ExpectRefusalAsync(
            2, $"hamming decode --format {format} in -o out", "100% of the codewords", "--salvage");

        Exit exit = await ExpectAsync(2, $"hamming decode --salvage --format {format} in -o out");
        Assert.Contains("100% of the codewords", exit.Errors);
        Wire.AssertSame(data, Files["out"]);
    }

    [LinuxTheory]
    [InlineData("unpacked", "framed", "--format unpacked and no --layout.")]
    [InlineData("unpacked --layout extended", "archive", "--format unpacked --layout extended.")]
    [InlineData("unpacked --layout liquid84", "packed", "--format unpacked --layout liquid84.")]
    [InlineData("unpacked --layout teletext", "unpacked", "--format unpacked --layout teletext.")]
    [InlineData("packed", "unpacked", "--format packed")]
    [InlineData("packed", "framed", "--format packed")]
    [InlineData("framed", "unpacked", "This is framed data. Leave out --format.")]
    [InlineData("archive", "packed", "This is framed data. Leave out --format.")]
    public async Task Input_in_the_wrong_format_is_named(string written, string read, string advice)
    {
        await ExpectAsync(0, $"hamming encode --format {written} data -o in");
        await ExpectRefusalAsync(2, $"cat in 2> /dev/null | hamming decode --format {read} -o out", advice);
        await ExpectRefusalAsync(2, $"hamming verify --format {read} in", advice);
    }
}
