using HammingStream.Formats;
using HammingStream.Formats.Archive;
using HammingStream.Formats.Framing;

namespace HammingStream.Tests;

/// <summary>Each side of the limits of an archive's fields.</summary>
public class ArchiveLimitTests
{
    private const int LengthLimit = 1 << 24;

    [Theory]
    [InlineData(1, 0, LengthLimit - 1, 1)]
    [InlineData(1, 0, LengthLimit, 2)]
    [InlineData(9, 0, LengthLimit, 2)]
    [InlineData(5, 1, LengthLimit + 12_345, 3)]
    [Trait("Length", "Long")]
    public void A_last_group_that_would_not_fit_the_length_field_is_sent_as_two(int percent, int usualGroups, int rest, int groups)
    {
        byte[] data = Sample.Bytes((usualGroups * GroupShape.UsualDataLength(percent)) + rest);
        byte[] wire = Wire.Encode(data, HammingOptions.Archive with { ParityPercent = percent });
        Wire.Decode(wire).AssertWhole(data);

        GroupShape usual = GroupShape.For(GroupShape.UsualDataLength(percent), percent);
        GroupShape last = GroupShape.For(data.Length - ((groups - 1) * usual.DataLength), percent);
        Assert.Equal(((groups - 1) * usual.WireLength) + last.WireLength, wire.Length);
    }

    [Fact]
    public void A_source_that_goes_on_while_the_first_of_those_two_is_sent_loses_nothing()
    {
        byte[] data = Sample.Bytes(LengthLimit + 3_000_000);
        var wire = new MemoryStream();
        byte[] room = new byte[1 << 20];
        using var encoder = new ArchiveEncoder(parityPercent: 1);
        encoder.Transcode(data.AsSpan(..LengthLimit), room, InputState.Ended, out int consumed, out int written);
        wire.Write(room, 0, written);
        for (TranscodeStatus status = default; status != TranscodeStatus.Done;)
        {
            status = encoder.Transcode(data.AsSpan(consumed), room, InputState.Ended, out int more, out written);
            consumed += more;
            wire.Write(room, 0, written);
        }

        Wire.Decode(wire.ToArray()).AssertWhole(data);
    }

    [Fact]
    public void At_every_parity_the_least_and_the_largest_groups_are_allowed_and_do_not_look_wrapped()
    {
        for (int percent = 1; percent <= 100; percent++)
        {
            int usual = GroupShape.UsualDataLength(percent);
            int largest = Math.Min(2 * usual, LengthLimit) - 1;
            foreach (int length in (int[])[0, 1, 15, 16, 17, usual - 1, usual, usual + 1, largest])
            {
                GroupShape shape = GroupShape.For(length, percent);
                Assert.True(shape.IsAllowed, shape.ToString());
                Assert.InRange((shape.DataRows * shape.RowData) - length, 0, 4 * shape.DataRows);
            }
        }
    }
}
