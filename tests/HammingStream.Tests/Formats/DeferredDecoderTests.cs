using System.Buffers;
using CsCheck;
using HammingStream.Formats;
using HammingStream.Formats.Decoding;

namespace HammingStream.Tests;

/// <summary>Short, clean streams are decoded without a decoder. Nothing but the speed may show it.</summary>
[Trait("DiffersBy", "Runtime")]
public class DeferredDecoderTests
{
    private static readonly byte[] Data = Sample.Bytes(1000);

    [Fact]
    public void Every_call_has_the_result_that_a_decoder_gives() => Gen.Int.ForAll(600, seed =>
    {
        var random = new Random(seed);
        HammingOptions[] formats = [HammingOptions.Framed, HammingOptions.Serial, HammingOptions.Archive];
        byte[] Encoded() => Wire.Encode(Data[..(random.Next(3) * random.Next(500))], formats[random.Next(3)]);
        byte[] first = Encoded();
        byte[][] sequels = [[], first, Encoded(), first[..^20], first[20..], new byte[30], Sample.Bytes(100, seed)];
        byte[][] pieces = [first, [], sequels[random.Next(sequels.Length)], []];
        InputState[] states = [.. pieces[..^1].Select(_ => (InputState)random.Next(3)), InputState.Ended];
        int room = 1 + random.Next(2000);

        HammingOptions options = formats[random.Next(3)] with { OnDamage = (HammingDamageHandling)random.Next(3) };
        DecoderSettings settings = options.ToDecoderSettings();
        Assert.Equal(
            Trace(new FrameDecoder(settings, new DecoderEvents(null), new DataOutput()), pieces, states, room),
            Trace(new DeferredDecoder(settings, new DecoderEvents(null)), pieces, states, room));
    });

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(1000)]
    public void A_short_archive_can_seek_after_any_part_of_it_was_read(int count)
    {
        using var decoder = new HammingDecodingStream(
            new MemoryStream(Wire.Encode(Data, HammingOptions.Archive)), HammingOptions.Archive);
        decoder.ReadExactly(new byte[count]);
        Assert.Equal((count, Data.Length), (decoder.Position, decoder.Length));
        foreach (int position in new[] { count, 700, 0, 5 })
        {
            decoder.Position = position;
            Assert.Equal(Data[position..], decoder.ReadToEnd());
        }
    }

    [Theory]
    [Trait("Needs", "Host")]
    [InlineData(100)]
    [InlineData(100_000)]
    public void One_call_decodes_an_archive_with_a_flip_and_allocates_nothing(int length)
    {
        byte[] data = Sample.Bytes(length);
        byte[] wire = HammingEncoder.Encode(data, HammingOptions.Archive).Flipped(1000);
        byte[] room = new byte[length];

        // The pool is filled on first use, and a collection may empty it again.
        Assert.Contains(0, Enumerable.Range(0, 5).Select(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            OperationStatus status = HammingDecoder.Decode(wire, room, HammingOptions.Archive, out int written, out long corrected);
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal((OperationStatus.Done, length, 1), (status, written, corrected));
            return allocated;
        }));
        Wire.AssertSame(data, room);
    }

    private static List<string> Trace(Transcoder transcoder, byte[][] pieces, InputState[] states, int roomLength)
    {
        using Transcoder decoder = transcoder;
        DecoderEvents events = decoder.Events;
        List<string> trace = [];
        events.DamageDetected += (_, damage) => trace.Add(damage.ToString());
        byte[] room = new byte[roomLength];
        for (int index = 0; index < pieces.Length; index++)
        {
            ReadOnlySpan<byte> piece = pieces[index];
            var output = new MemoryStream();
            TranscodeStatus status;
            do
            {
                status = decoder.Transcode(piece, room, states[index], out int consumed, out int written);
                piece = piece[consumed..];
                output.Write(room, 0, written);
            }
            while (status is TranscodeStatus.OutputFull or TranscodeStatus.Break);

            string error = status == TranscodeStatus.Invalid ? decoder.Error.SourceException.Message : "";
            trace.Add($"{status} {error} {events.CorrectedBits} {events.DiscardedBytes} {events.RestoredBytes}");
            trace.Add(Convert.ToBase64String(output.ToArray()));
        }

        return trace;
    }
}
