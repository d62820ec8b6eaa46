using System.IO.Pipelines;
using HammingStream.Formats.Framing;
using HammingStream.Kernels.Framed;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class ArchiveEncodingTests
{
    [Theory]
    [InlineData(0, 10, 1, 4)]
    [InlineData(1, 10, 1, 4)]
    [InlineData(1001, 10, 11, 4)]
    [InlineData(40_000, 10, 50, 6)]
    [InlineData(5000, 1, 15, 3)]
    [InlineData(5000, 100, 15, 16)]
    [InlineData(222_000, 10, 231, 24)]
    public void It_matches_the_reference(int length, int percent, int dataRows, int parityRows)
    {
        byte[] data = Sample.Bytes(length), wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = percent });
        Wire.AssertSame(ArchiveReference.Frames(data, dataRows, parityRows).Join(), wire);
        Assert.All([HammingOptions.Framed, HammingOptions.Archive], options => Wire.Decode(wire, options, piece: 1000).AssertWhole(data));
    }

    [Fact]
    public void A_later_groups_tag_covers_the_tag_before_it()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        ulong first = ArchiveReference.Tag(data[..ArchiveSample.GroupData], dataRows: 231, previousTag: null);
        ulong second = ArchiveReference.Tag(data[ArchiveSample.GroupData..], dataRows: 231, previousTag: first);

        int frameLength = (wire.Length - ArchiveSample.GroupWire) / 255;
        byte[] body = new byte[(frameLength - 18) / 7 * 4];
        PlaneKernel.Decode(wire.AsSpan(ArchiveSample.GroupWire + 9, frameLength - 18), body);
        GroupLabel label = GroupLabel.Read(body, out _);
        Assert.Equal(second, label.Tag);
        Assert.Equal((ushort)first, label.Fields.Previous);
    }

    [Fact]
    public void Every_length_is_within_its_size_and_from_100_KB_has_parity_for_a_twentieth_of_the_file()
    {
        for (int length = 0; length < 2 * ArchiveSample.GroupData; length += length < 400_000 ? 1 : 997)
        {
            GroupShape shape = GroupShape.For(length, parityPercent: 10);
            bool fits = shape.IsAllowed && shape.WireLength <= (length >= ArchiveSample.GroupData ? 1.95 * length : (2.05 * length) + 4096);
            bool survives = length < 100_000 || Math.Ceiling(shape.Rows / 20.0) + 1 <= shape.ParityRows;
            Assert.True(fits && survives, fits && survives ? null : shape.ToString());
        }
    }

    [Fact]
    public async Task Flushes_pauses_and_the_cuts_between_writes_change_no_byte()
    {
        (byte[] data, byte[] wire) = ArchiveSample.Large;
        var written = new MemoryStream();
        await using (var encoder = new HammingEncodingStream(written, HammingOptions.Archive))
        {
            foreach (byte[] piece in data.Chunk(1_000_003))
            {
                await encoder.WriteAsync(piece);
                await encoder.FlushAsync();
            }
        }

        await using var reading = new HammingEncodingStream(PipeReader.Create(new MemoryStream(data)), HammingOptions.Archive);
        Assert.True(wire.AsSpan().SequenceEqual(written.ToArray()));
        byte[] read = await reading.ReadToEndAsync();
        Assert.True(wire.AsSpan().SequenceEqual(read));
    }

    [Theory]
    [InlineData(1000, 0.2)]
    [InlineData(1_000_000, 6)]
    [InlineData((3 * ArchiveSample.GroupData) - 1, 60)]
    public void Neither_direction_takes_much_memory(int length, double megabytes)
    {
        ArchiveSample sample = ArchiveSample.Of(length);
        var noisy = new MemoryStream(sample.Wire.Flipped(Sample.Flips(sample.Wire.Length, 1e-3)));

        // An array that the pool has to spare would not be counted, so the streams are kept open until it has run dry.
        var open = new List<Stream>();
        for (int round = 0; round < 3; round++)
        {
            long start = GC.GetAllocatedBytesForCurrentThread();
            var encoder = new HammingEncodingStream(Stream.Null, HammingOptions.Archive);
            encoder.Write(sample.Data);
            encoder.Complete();
            long between = GC.GetAllocatedBytesForCurrentThread();
            noisy.Position = 0;
            var decoder = new HammingDecodingStream(noisy, HammingOptions.Archive, leaveOpen: true);
            decoder.CopyTo(Stream.Null);
            open.AddRange([encoder, decoder]);
            Assert.InRange(Math.Max(between - start, GC.GetAllocatedBytesForCurrentThread() - between), 0, (megabytes * 1e6) + 400_000);
        }

        open.ForEach(stream => stream.Dispose());
    }

    [Theory]
    [InlineData(72_580, 231, 24, 0, 0)]
    [InlineData(16, 0, 24, 0, 0)]
    [InlineData(16, 1, 254, 0, 0)]
    [InlineData(16, 232, 24, 0, 0)]
    [InlineData(16, 10, 4, 14, 0)]
    [InlineData(16, 10, 4, 0, 161)]
    public void A_group_that_claims_too_much_is_refused_at_its_first_frame(int rowData, int dataRows, int parityRows, int row, int length) =>
        Assert.Contains("does not allow", Wire.Decode(ArchiveReference.Frame(new byte[rowData + 8], row, dataRows, parityRows, length, tag: 1), Wire.Salvage).Error.Message);

    [Fact]
    public void Options_that_do_not_fit_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("ParityPercent", () => HammingOptions.Archive with { ParityPercent = 0 });
        Assert.Throws<ArgumentOutOfRangeException>("ParityPercent", () => HammingOptions.Archive with { ParityPercent = 101 });
        Assert.Throws<ArgumentException>("options", () => new HammingEncodingStream(Stream.Null, HammingOptions.Framed with { ParityPercent = 20 }));
        Assert.Throws<ArgumentException>("options", () => new HammingEncodingStream(Stream.Null, HammingOptions.Archive with { Code = HammingCode.Matlab }));
        Assert.Throws<ArgumentException>("options", () => new HammingDuplexStream(Stream.Null, HammingOptions.Archive));

        using var duplex = new HammingDuplexStream(new ProbeStream(ArchiveSample.Of(10).Wire));
        Assert.Contains("Archive", Assert.Throws<InvalidDataException>(duplex.ReadToEnd).Message);
    }
}
