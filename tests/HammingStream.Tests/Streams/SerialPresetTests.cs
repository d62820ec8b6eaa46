using System.Buffers;

namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class SerialPresetTests
{
    private const int FrameSize = 256;

    private static readonly byte[] Data = Sample.Bytes(1000);

    [Theory]
    [InlineData(HammingDamageHandling.Skip)]
    [InlineData(HammingDamageHandling.Salvage)]
    public void One_call_fails_whichever_frame_is_lost_and_the_span_form_keeps_the_rest(HammingDamageHandling onDamage)
    {
        HammingOptions options = HammingOptions.Serial with { OnDamage = onDamage };
        byte[] wire = HammingEncoder.Encode(Data, options);
        byte[][] frames = Reference.Frames(Data, FrameSize, FrameSize, FrameSize, Data.Length % FrameSize);
        Assert.Equal(wire, frames.Join());
        for (int lost = 0; lost < frames.Length; lost++)
        {
            byte[] rest = frames.Where((_, index) => index != lost).Join();
            byte[] room = new byte[Data.Length];
            Assert.Equal(OperationStatus.InvalidData, HammingDecoder.Decode(rest, room, options, out int written, out _));
            Wire.AssertSame(Wire.Decode(rest, options).Data, room.AsSpan(0, written));
            Assert.InRange(written, Data.Length - FrameSize, Data.Length);

            Exception error = Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(rest, options));
            Assert.Equal(lost * FrameSize, HammingDamage.FromException(error)[0].DecodedByteOffset);
        }
    }

    [Fact]
    public void One_call_fails_for_a_cut_between_frames_under_Throw_too()
    {
        byte[] cut = Reference.Frames(Data, FrameSize, Data.Length - FrameSize)[0];
        HammingOptions strict = HammingOptions.Serial with { OnDamage = HammingDamageHandling.Throw };
        Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(cut, strict));
        Assert.Equal(Data[..FrameSize], HammingDecoder.Decode(cut, HammingOptions.Framed with { RequireEndMarker = false }));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(1000)]
    public void One_call_fails_for_noise(int length)
    {
        byte[] noise = Sample.Bytes(length);
        OperationStatus status = HammingDecoder.Decode(noise, new byte[length], HammingOptions.Serial, out int written, out _);
        Assert.Equal((OperationStatus.InvalidData, 0), (status, written));
        Assert.Throws<InvalidDataException>(() => HammingDecoder.Decode(noise, HammingOptions.Serial));
    }

    [Fact]
    public async Task A_duplex_reader_hears_each_run_of_a_sender_that_exits_cleanly()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        await using var listener = new HammingDuplexStream(right, HammingOptions.Serial);
        int reports = 0;
        listener.DamageDetected += (_, _) => reports++;
        for (int run = 0; run < 3; run++)
        {
            Task<byte[]> heard = listener.TakeAsync(Data.Length);
            await using var sender = new HammingDuplexStream(left, HammingOptions.Serial, leaveOpen: true);
            await sender.WriteAsync(Data);
            Assert.Equal(Data, await heard);
        }

        await left.Output.CompleteAsync();
        Assert.Empty(await listener.ReadToEndAsync());
        Assert.Equal(0, reports);
    }

    [Fact]
    public async Task With_concatenation_off_it_stops_at_the_first_end_marker()
    {
        (PipePair left, PipePair right) = Link.Pipes();
        HammingOptions options = HammingOptions.Serial with { AllowConcatenation = false };
        await using HammingDuplexStream sender = new(left, options), listener = new(right, options);
        sender.Write(Data);
        sender.Complete();
        Assert.Equal(Data, await listener.ReadToEndAsync());
    }
}
