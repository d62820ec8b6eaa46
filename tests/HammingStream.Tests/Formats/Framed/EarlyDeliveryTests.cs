using System.Buffers;
using System.IO.Pipelines;

namespace HammingStream.Tests;

/// <summary>From a live source, a frame does not wait for its trailer.</summary>
public class EarlyDeliveryTests
{
    private const int TrailerLength = 9;
    private const int MessageLength = 100;

    private static readonly byte[] Data = Sample.Bytes(3 * MessageLength);
    private static readonly byte[][] Frames = Reference.Frames(Data, MessageLength, MessageLength, MessageLength);

    public static TheoryData<int> Cuts => [.. Enumerable.Range(1, TrailerLength)];

    [Theory]
    [MemberData(nameof(Cuts))]
    public async Task Each_message_that_lacks_its_last_bytes_is_delivered_before_the_next_is_sent(int cut)
    {
        HammingOptions[] presets = [HammingOptions.Framed, HammingOptions.Serial, HammingOptions.Archive];
        foreach (HammingOptions options in presets)
        {
            var pipe = new Pipe();
            await using var decoder = new HammingDecodingStream(pipe.Reader, options);
            decoder.DamageDetected += (_, damage) => Assert.Fail(damage.ToString());
            foreach ((byte[] frame, byte[] message) in Frames.Zip(Data.Chunk(MessageLength)))
            {
                await pipe.Writer.WriteAsync(frame.AsMemory(..^cut));
                Assert.Equal(message, await decoder.TakeAsync(MessageLength));
            }

            await pipe.Writer.CompleteAsync();
            Assert.Empty(await decoder.ReadToEndAsync());
        }
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public async Task So_is_each_packet_that_is_a_stream_of_its_own_even_if_it_equals_the_last(int cut)
    {
        byte[][] messages = [Data[..MessageLength], Data[..MessageLength], Data[..MessageLength], Data, Data];
        HammingOptions[] presets = [HammingOptions.Framed, HammingOptions.Serial, HammingOptions.Archive];
        foreach (HammingOptions options in presets)
        {
            var pipe = new Pipe();
            await using var decoder = new HammingDecodingStream(pipe.Reader, options);
            decoder.DamageDetected += (_, damage) => Assert.Fail(damage.ToString());
            foreach (byte[] message in messages)
            {
                await pipe.Writer.WriteAsync(HammingEncoder.Encode(message, HammingOptions.Framed).AsMemory(..^cut));
                Assert.Equal(message, await decoder.TakeAsync(message.Length));
            }

            await pipe.Writer.CompleteAsync();
            Assert.Empty(await decoder.ReadToEndAsync());
        }
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public void A_log_of_equal_packets_that_lack_their_last_bytes_is_whole(int cut)
    {
        byte[] packet = HammingEncoder.Encode(Data, HammingOptions.Framed)[..^cut];
        Wire.Decode([.. packet, .. packet, .. packet]).AssertWhole([.. Data, .. Data, .. Data]);
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public void But_the_tail_of_a_packet_that_comes_twice_is_reported(int lostFromStart)
    {
        byte[] packet = HammingEncoder.Encode(Data, HammingOptions.Framed);
        byte[] wire = [.. packet, .. packet[lostFromStart..]];
        Exception error = Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(wire, HammingOptions.Framed));
        Assert.Equal(HammingDamageKind.StrayBytes, HammingDamage.FromException(error)[0].Kind);
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public async Task A_message_that_lacks_a_byte_within_its_trailer_is_delivered_after_noise_on_the_line(int fromEnd)
    {
        (PipePair near, PipePair far) = Link.Pipes();
        await using var duplex = new HammingDuplexStream(near, HammingOptions.Serial);
        await far.Output.WriteAsync(
            (byte[])[.. Sample.Bytes(30), .. Frames[0].Without(Frames[0].Length - fromEnd, 1)]);
        Assert.Equal(Data[..MessageLength], await duplex.TakeAsync(MessageLength));
    }

    [Theory]
    [MemberData(nameof(Cuts))]
    public async Task Clean_input_that_pauses_in_a_trailer_is_consumed_as_ever_and_counts_nothing(int late)
    {
        byte[] wire = Frames.Join();
        var pipe = new Pipe();
        HammingOptions options = HammingOptions.Framed with { AllowConcatenation = false };
        await using var decoder = new HammingDecodingStream(pipe.Reader, options, leaveOpen: true);
        await pipe.Writer.WriteAsync(wire.AsMemory(..^late));
        Assert.Equal(Data, await decoder.TakeAsync(Data.Length));

        Task<int> end = decoder.ReadAsync(new byte[1]).AsTask();
        Assert.False(end.IsCompleted);
        await pipe.Writer.WriteAsync((byte[])[.. wire[^late..], .. "next"u8]);
        Assert.Equal(0, await end.WaitAsync(Sample.Patience));
        Assert.Equal((0, 0, 0), (decoder.CorrectedBits, decoder.RestoredBytes, decoder.DiscardedBytes));
        Assert.Equal("next"u8.ToArray(), (await pipe.Reader.ReadAsync()).Buffer.ToArray());
    }

    [Fact]
    public void Flips_in_a_trailer_that_comes_late_are_reported_once_and_in_order()
    {
        long trailer = 8L * (Frames[0].Length - TrailerLength);
        byte[] wire = Frames.Join().Flipped(3, 500, trailer + 1, trailer + 70, trailer + 200);
        Outcome live = Wire.Decode(wire, piece: 1);
        live.AssertWhole(Data);
        Assert.Equal(Wire.Decode(wire).Corrections, live.Corrections);

        using var unwatched =
            new HammingDecodingStream(new ProbeStream(wire) { MostPerRead = 1 }, HammingOptions.Framed);
        unwatched.CopyTo(Stream.Null);
        Assert.Equal(5, unwatched.CorrectedBits);
    }
}
