using System.Buffers;
using System.IO.Pipelines;

namespace HammingStream.Tests;

public class FramedConcatenationTests
{
    private static readonly HammingOptions One = HammingOptions.Framed with { AllowConcatenation = false };
    private static readonly byte[] Data = Sample.Bytes(300);
    private static readonly byte[] Encoded = Wire.Encode(Data, Wire.Frames(100));

    [Fact]
    public void Streams_appended_to_a_file_decode_as_one()
    {
        using var folder = new Folder();
        byte[][] parts = [Data, [], Data, Sample.Bytes(100_000), [1], [1]];
        foreach (byte[] part in parts)
        {
            using var encoder = new HammingEncodingStream(File.Open(folder.PathOf("log"), FileMode.Append), HammingOptions.Framed);
            encoder.Write(part);
        }

        Wire.Decode(folder["log"]).AssertWhole(parts.Join());
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    public void Damage_at_a_join_is_reported_and_the_rest_is_kept(int lostAtEnd, int lostAtStart)
    {
        byte[] second = Sample.Bytes(300, seed: 2);
        byte[] head = Encoded[..Reference.FrameStart(3 - lostAtEnd, 100)];
        byte[] wire = [.. head, .. Wire.Encode(second, Wire.Frames(100))[Reference.FrameStart(lostAtStart, 100)..]];
        Outcome outcome = Wire.Decode(wire, Wire.Skip);
        Assert.Equal([.. Data[..^(lostAtEnd * 100)], .. second[(lostAtStart * 100)..]], outcome.Data);

        // Nothing says how much went at the join, besides what the second stream's offset shows.
        Assert.Single(outcome.Damage, range => range.Length is null);
        Assert.Equal(lostAtStart, outcome.Damage.Count(range => range.Length == 100));
    }

    [Fact]
    public void Other_bytes_before_between_or_after_streams_are_reported()
    {
        Outcome outcome = Wire.Decode([1, 2, .. Encoded, 3, 4, .. Encoded, 5, 6], Wire.Skip);
        Assert.Equal([.. Data, .. Data], outcome.Data);
        Assert.Equal([new(0, null), new(300, null), new(600, null)], outcome.Damage);
    }

    [Theory]
    [InlineData(300, 0)]
    [InlineData(300, 9)]
    [InlineData(200_000, 0)]
    [InlineData(200_000, 9)]
    public void Without_concatenation_a_seekable_stream_is_left_just_past_the_end(int length, int ruinedTail)
    {
        byte[] wire = Wire.Encode(Sample.Bytes(length), HammingOptions.Framed);
        var inner = new MemoryStream([.. wire[..^ruinedTail], .. new byte[ruinedTail], .. Encoded]);
        using var decoder = new HammingDecodingStream(inner, One);
        decoder.ReadExactly(new byte[length]);
        Assert.Equal(wire.Length, inner.Position);
        Assert.Equal(-1, decoder.ReadByte());
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(50, false)]
    [InlineData(50, true)]
    [InlineData(5000, true)]
    public async Task Without_concatenation_a_pipe_is_left_just_past_the_end(int piece, bool lastHeaderLies)
    {
        byte[] wire = lastHeaderLies ? Encoded.Overwritten(Reference.FrameStart(2, 100), Reference.Delimiter(false, 9999)) : Encoded;
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, resumeWriterThreshold: 0, readerScheduler: PipeScheduler.Inline, useSynchronizationContext: false));
        await using (var decoder = new HammingDecodingStream(pipe.Reader, One, leaveOpen: true))
        {
            Task<byte[]> read = decoder.ReadToEndAsync();
            foreach (byte[] chunk in wire.Concat(Encoded).Chunk(piece))
            {
                await pipe.Writer.WriteAsync(chunk);
            }

            Assert.Equal(Data, await read);
        }

        Assert.Equal(Encoded, (await pipe.Reader.ReadAsync()).Buffer.ToArray());
    }
}
