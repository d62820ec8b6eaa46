using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>
/// Pieces of encoded streams that land near the ends of groups, in an archive of two. A decoder reads all of a short
/// archive before it places any frame, but places the later groups of a long one as they arrive.
/// </summary>
[Trait("Needs", "Host")] // Too slow for the emulators.
public class LongArchiveModelTests
{
    private static readonly int Cases = ArchiveModelSweepTests.Cases / 128;

    [Theory]
    [InlineData(1, false)]
    [InlineData(10, false)]
    [InlineData(10, true)]
    [InlineData(100, true)]
    [Trait("Length", "Long")]
    public void Whatever_lands_on_no_more_frames_than_the_parity_costs_no_data(int percent, bool isFollowed)
    {
        HammingOptions options = HammingOptions.Archive with { ParityPercent = percent };
        GroupShape shape = GroupShape.For(GroupShape.UsualDataLength(percent), percent);
        int groupWire = (int)shape.WireLength;
        byte[] data = Sample.Bytes(2 * shape.DataLength);
        ArchiveSample next = isFollowed ? ArchiveSample.Of(5000) : new([], []);
        var sample = new ArchiveSample([.. data, .. next.Data], [.. Wire.Encode(data, options), .. next.Wire]);
        byte[] wire = sample.Wire;

        // Its own frames are the hardest to tell apart, so they land twice as often.
        byte[][] others =
        [
            wire,
            wire,
            Wire.Encode(data.Flipped(0), options),
            Wire.Encode(Sample.Bytes(50), options),
            Wire.Encode(Sample.Bytes(50), HammingOptions.Framed),
        ];

        // A stretch can touch one frame more than its length takes.
        int longest = (Math.Min(shape.ParityRows, shape.DataRows - 1) - 1) * shape.FrameLength;
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            byte[] other = others[random.Next(others.Length)];
            int length = Math.Min(other.Length, 1 + random.Next(longest));
            int start = NearEdge(random, groupWire, length, last: (2 * groupWire) - length);
            int from = NearEdge(random, groupWire, length, last: other.Length - length);

            byte[] original = wire[start..(start + length)];
            other.AsSpan(from, length).CopyTo(wire.AsSpan(start));
            Exception failure = Record.Exception(() => sample.AssertRebuiltFrom(wire));
            Assert.True(failure is null, $"seed {seed} ({length} at {start} from {from}): {failure?.Message}");
            original.CopyTo(wire, start);
        }
    }

    /// <summary>The start of a stretch that begins or ends at the edge of a group, or at any distance from that.</summary>
    private static int NearEdge(Random random, int groupWire, int length, int last)
    {
        int atEdge = (random.Next(3) * groupWire) - (random.Next(2) * length);
        int distance = random.Next(-1, 2) * random.Next(groupWire >> random.Next(12));
        return Math.Clamp(atEdge + distance, 0, last);
    }
}
