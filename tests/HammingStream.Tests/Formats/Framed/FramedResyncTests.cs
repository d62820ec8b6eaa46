using System.IO.Pipelines;
using CsCheck;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Kernel")]
public class FramedResyncTests
{
    private const int FrameSize = 100;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Length", "Long")]
    public void Dropped_or_inserted_bytes_cost_at_most_two_frames(bool dataIsFramed)
    {
        byte[] data = dataIsFramed ? Wire.Encode(Sample.Bytes(300), Wire.Frames(16))[..600] : Sample.Bytes(600), wire = Wire.Encode(data, Wire.Frames(FrameSize));
        for (int place = 0; place < wire.Length - 20; place++)
        {
            int count = 1 + (place % 20);
            foreach (byte[] damaged in new byte[][] { [.. wire[..place], .. wire[(place + count)..]], [.. wire[..place], .. Sample.Bytes(count, place), .. wire[place..]] })
            {
                Outcome outcome = Wire.Decode(damaged, Wire.Skip, piece: place % 3 * 50);
                Assert.InRange(outcome.Data.Length, data.Length - (2 * FrameSize), data.Length);
                AssertAccountedFor(data, outcome);
            }
        }
    }

    [Theory]
    [InlineData(0.02, 0)]
    [InlineData(0.04, 0)]
    [InlineData(0.04, 30)]
    [InlineData(0.06, 30)]
    public void Under_heavy_noise_Salvage_is_right_at_every_offset_it_does_not_report(double rate, int piece)
    {
        byte[] data = Sample.Bytes(16 * 20_000), wire = Wire.Encode(data, Wire.Frames(16));
        Outcome outcome = Wire.Decode(wire.Flipped(Sample.Flips(wire.Length, rate)), Wire.Salvage, piece);
        Assert.InRange(outcome.Data.Length, data.Length - 1000, data.Length);
        foreach (HammingDamage range in outcome.Damage)
        {
            data.AsSpan((int)range.DecodedByteOffset, (int)(range.Length ?? 0)).CopyTo(outcome.Data.AsSpan((int)range.DecodedByteOffset));
        }

        Wire.AssertSame(data[..outcome.Data.Length], outcome.Data);
    }

    [Fact]
    public void A_decoder_that_joins_mid_stream_starts_at_the_first_frame_that_is_nearly_whole()
    {
        byte[] data = Sample.Bytes(400), wire = Wire.Encode(data, Wire.Frames(FrameSize));
        int LastMendableStart(int frame) => Reference.FrameStart(frame, FrameSize)
            + 9 + Reference.PlaneLength(FrameSize + (frame == 0 ? 0 : Reference.LaterExtra));
        for (int start = 1; start <= Reference.FrameStart(3, FrameSize); start++)
        {
            int lost = FrameSize * Enumerable.Range(0, 4).First(frame => start <= LastMendableStart(frame));
            Outcome outcome = Wire.Decode(wire[start..], Wire.Skip, piece: start % 2 * 10);
            Assert.Equal(data[lost..], outcome.Data);
            Assert.Equal(lost == 0 ? [] : [new(0, lost)], outcome.Damage);
        }
    }

    [Fact]
    public void Stray_bytes_between_frames_that_follow_each_other_are_counted_and_cost_nothing()
    {
        byte[][] frames = Reference.Frames(Sample.Bytes(20), 10, 10);
        using var decoder = new HammingDecodingStream(new MemoryStream([.. frames[0], .. Sample.Bytes(33), .. frames[1]]), HammingOptions.Framed);
        Assert.Equal(Sample.Bytes(20), decoder.ReadToEnd());
        Assert.Equal(33, decoder.DiscardedBytes);
    }

    [Theory]
    [InlineData("ruined header", 0)]
    [InlineData("header claims 1 MiB", 0)]
    [InlineData("most of the frame dropped", 1000)]
    public async Task On_a_live_link_later_frames_do_not_wait_for_a_damaged_one(string fault, int lost)
    {
        byte[] data = Sample.Bytes(1010);
        byte[][] frames = Reference.Frames(data, 1000, 10, 0);
        byte[] damaged = lost > 0 ? frames[0][..100] : frames[0].Overwritten(0, fault == "ruined header" ? Sample.Bytes(9) : Reference.Delimiter(false, 1 << 20));
        var pipe = new Pipe();
        await using var decoder = new HammingDecodingStream(pipe.Reader, Wire.Skip);
        await pipe.Writer.WriteAsync((byte[])[.. damaged, .. frames[1]]);
        Assert.Equal(data[lost..], await decoder.TakeAsync(data.Length - lost));
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData(null, 1)]
    [InlineData(1, null)]
    [InlineData(1, 1)]
    public void Data_crafted_to_spell_the_next_frame_inside_a_plane_does_not_pass_in_silence(int? version, int? decoyVersion)
    {
        byte[][] decoy = Reference.FramesIn(decoyVersion, Sample.Bytes(30), 10, 20);
        int extra = version == 1 ? 0 : Reference.LaterExtra;
        byte[] carrier = new byte[2000];
        for (int bit = 0; bit < 8 * decoy[1].Length; bit++)
        {
            // This sets d1 of the codeword that the bit's column and lane in the d1 plane belong to.
            int index = (bit % 4 * Reference.PlaneLength(carrier.Length + extra)) + 100 + (bit / 8) - 8 - extra;
            carrier[index] |= (byte)(((decoy[1][bit / 8] >> (7 - (bit % 8))) & 1) << (bit % 8 < 4 ? 7 : 3));
        }

        byte[] data = [.. Sample.Bytes(10), .. carrier], wire = Reference.FramesIn(version, data, 10, carrier.Length).Join();
        Assert.True(wire.AsSpan().IndexOf(decoy[1]) > 0);
        Wire.Decode(wire).AssertWhole(data);
        Outcome live = Wire.Decode(wire, piece: 100);
        Assert.Equal(data[..10], live.Data);
        Assert.NotNull(live.Error);
    }

    [Fact]
    [Trait("Length", "Long")]
    public void Cut_spliced_and_corrupted_streams_give_the_data_or_a_prefix_and_an_error() =>
        Gen.Select(Gen.Int[0, 2000], Gen.Int[16, 400], Gen.Int, Gen.Int[1, 4], Gen.Int[0, 3].Select(root => root * root * root * root * root)).ForAll(4000, setup =>
        {
            (int length, int frameSize, int seed, int faults, int piece) = setup;
            var random = new Random(seed);
            byte[] data = Sample.Bytes(length, seed), wire = Wire.Encode(data, Wire.Frames(frameSize));
            byte[] other = Wire.Encode(Sample.Bytes(2000, ~seed), Wire.Frames(frameSize))[Reference.FrameLength(frameSize)..];
            for (; faults > 0; faults--)
            {
                wire = Damage(wire, other, random);
            }

            Outcome outcome = Wire.Decode(wire, piece: piece);
            Wire.AssertSame(outcome.Error is null ? data : data[..outcome.Data.Length], outcome.Data);
            Assert.Equal(outcome.Error is null, outcome.Damage.Count == 0);

            Outcome salvaged = Wire.Decode(wire, Wire.Salvage, piece);
            Assert.Equal(outcome.Error is null, salvaged.Damage.Count == 0);
            Wire.AssertSame(outcome.Data, salvaged.Data.AsSpan(0, outcome.Data.Length));
        });

    private static byte[] Damage(byte[] wire, byte[] other, Random random)
    {
        int start = random.Next(wire.Length + 1), end = Math.Min(wire.Length, start + random.Next(1 << random.Next(10)));
        return random.Next(7) switch
        {
            0 => wire[..start],
            1 => [.. wire[..start], .. wire[end..]],
            2 => [.. wire[..end], .. wire[Math.Max(start, Math.Min(end, 10))..]],
            3 => [.. wire[..start], .. other.Skip(random.Next(other.Length)).Take(500), .. wire[end..]],
            4 => wire.Overwritten(start, Sample.Bytes(end - start, start)),
            5 => wire.Overwritten(start, new byte[end - start]),
            _ => wire.Flipped(Sample.Flips(wire.Length, 0.005, start)),
        };
    }

    /// <summary>What was delivered is the data without the reported ranges, and without its end only if that was reported.</summary>
    private static void AssertAccountedFor(byte[] data, Outcome outcome)
    {
        long end = outcome.Data.Length + outcome.Damage.Sum(range => range.Length ?? 0);
        Assert.True(end == data.Length || outcome.Damage[^1] == new HammingDamage(end, null));
        Assert.Equal(data.Take((int)end).Where((_, index) => !outcome.Damage.Any(range => index >= range.DecodedByteOffset && index < range.DecodedByteOffset + range.Length)), outcome.Data);
    }
}
