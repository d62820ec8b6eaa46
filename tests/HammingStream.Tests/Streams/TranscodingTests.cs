using System.IO.Pipelines;
using CsCheck;

namespace HammingStream.Tests;

/// <summary>Every combination of stream, direction, format, calling style and inner end gives the same bytes.</summary>
[Trait("DiffersBy", "Kernel")]
[Trait("DiffersBy", "Binding")]
public class TranscodingTests
{
    public static TheoryData<bool, HammingFormat, bool, bool> Combinations
    {
        get
        {
            var all = new TheoryData<bool, HammingFormat, bool, bool>();
            for (int bits = 0; bits < 8 * Enum.GetValues<HammingFormat>().Length; bits++)
            {
                all.Add((bits & 1) != 0, (HammingFormat)(bits / 8), (bits & 2) != 0, (bits & 4) != 0);
            }

            return all;
        }
    }

    private static Gen<(int Length, int FrameSize, int Piece, int Seed)> Cases =>
        Gen.Select(Gen.OneOf(Gen.Int[0, 40], Gen.Int[0, 3000]), Gen.Int[16, 500], Gen.OneOf(Gen.Int[1, 9], Gen.Int[1, 2000]), Gen.Int);

    [Theory]
    [MemberData(nameof(Combinations))]
    public void Writing_gives_the_same_output_however_the_calls_are_cut(bool encode, HammingFormat format, bool async, bool piped) => Cases.ForAll(30, setup => Run(async () =>
    {
        HammingOptions options = Wire.Options(format) with { FrameSize = setup.FrameSize };
        byte[] data = Sample.Bytes(setup.Length, setup.Seed), wire = Wire.Encode(data, options);
        var probe = new ProbeStream { OnlyAsync = async };
        Pipe pipe = TightPipe(setup.Piece);
        Task<byte[]> drained = piped ? pipe.Reader.AsStream().ReadToEndAsync() : null;
        Stream stream = (encode, piped) switch
        {
            (true, true) => new HammingEncodingStream(pipe.Writer, options),
            (true, false) => new HammingEncodingStream(probe, options),
            (false, true) => new HammingDecodingStream(pipe.Writer, options),
            (false, false) => new HammingDecodingStream(probe, HammingStreamMode.Write, options),
        };

        var random = new Random(setup.Seed);
        for (var rest = new ArraySegment<byte>(encode ? data : wire); rest.Count > 0;)
        {
            rest = rest[await WriteSomeAsync(stream, rest[..Math.Min(rest.Count, random.Next(setup.Piece + 1))], async, random)..];
        }

        await CloseAsync(stream, async);
        Wire.AssertSame(encode ? wire : data, piped ? await drained : probe.Writes.Join());
        Assert.Equal(piped ? [] : ["Flush", "Dispose"], probe.Calls.Where(call => call != "Write"));
    }));

    [Theory]
    [MemberData(nameof(Combinations))]
    public void Reading_gives_the_same_data_however_the_calls_are_cut(bool encode, HammingFormat format, bool async, bool piped) => Cases.ForAll(30, setup => Run(async () =>
    {
        HammingOptions options = Wire.Options(format) with { FrameSize = setup.FrameSize };
        byte[] data = Sample.Bytes(setup.Length, setup.Seed), wire = Wire.Encode(data, options), input = encode ? data : wire;
        var probe = new ProbeStream(input) { OnlyAsync = async, MostPerRead = setup.Piece };
        Pipe pipe = TightPipe(setup.Piece);
        Task fed = piped ? FeedAsync(pipe.Writer, input, setup.Piece) : Task.CompletedTask;
        Stream stream = (encode, piped) switch
        {
            (true, true) => new HammingEncodingStream(pipe.Reader, options),
            (true, false) => new HammingEncodingStream(probe, HammingStreamMode.Read, options),
            (false, true) => new HammingDecodingStream(pipe.Reader, options),
            (false, false) => new HammingDecodingStream(probe, options),
        };

        var random = new Random(setup.Seed);
        var output = new List<byte>();
        for (byte[] some; (some = await ReadSomeAsync(stream, new byte[random.Next(1, 1 << random.Next(1, 11))], async, random)).Length > 0;)
        {
            output.AddRange(some);
        }

        await CloseAsync(stream, async);
        await fed;
        Assert.DoesNotContain("Flush", probe.Calls);

        // A Framed encoder sends a frame whenever its source pauses, so only what its output decodes to is fixed.
        bool framesVary = encode && format == HammingFormat.Framed;
        Wire.AssertSame(encode && !framesVary ? wire : data, framesVary ? Wire.Decode([.. output]).Data : [.. output]);
    }));

    [Theory]
    [MemberData(nameof(Wire.Formats), MemberType = typeof(Wire))]
    public async Task A_read_mode_encoder_over_a_file_gives_what_write_mode_does(HammingFormat format)
    {
        byte[] data = Sample.Bytes(400_001);
        await using var encoder = new HammingEncodingStream(new MemoryStream(data), HammingStreamMode.Read, Wire.Options(format));
        Wire.AssertSame(Wire.Encode(data, Wire.Options(format)), await encoder.ReadToEndAsync());
    }

    private static void Run(Func<Task> test) => Task.Run(test).WaitAsync(Sample.Patience).GetAwaiter().GetResult();

    private static Pipe TightPipe(int size) => new(new PipeOptions(pauseWriterThreshold: size, resumeWriterThreshold: 1, minimumSegmentSize: size));

    private static async Task FeedAsync(PipeWriter writer, byte[] bytes, int piece)
    {
        foreach (byte[] chunk in bytes.Chunk(3 * piece))
        {
            await writer.WriteAsync(chunk);
        }

        await writer.CompleteAsync();
    }

    private static ValueTask CloseAsync(Stream stream, bool async)
    {
        if (!async)
        {
            stream.Dispose();
        }

        // The .NET Standard 2.0 build has no Stream.DisposeAsync to override.
        return ((IAsyncDisposable)stream).DisposeAsync();
    }

    private static async Task<int> WriteSomeAsync(Stream stream, ArraySegment<byte> bytes, bool async, Random random)
    {
        switch (random.Next(3) + (async ? 3 : 0))
        {
            case 0 when bytes.Count > 0:
                stream.WriteByte(bytes[0]);
                return 1;
            case 0 or 1:
                stream.Write(bytes.AsSpan());
                break;
            case 2:
                stream.Write(bytes.Array, bytes.Offset, bytes.Count);
                break;
            case 3:
                await stream.WriteAsync(bytes.AsMemory());
                break;
            case 4:
                await stream.WriteAsync(bytes.Array, bytes.Offset, bytes.Count);
                break;
            default:
                await Task.Factory.FromAsync(stream.BeginWrite, stream.EndWrite, bytes.Array, bytes.Offset, bytes.Count, null);
                break;
        }

        return bytes.Count;
    }

    private static async Task<byte[]> ReadSomeAsync(Stream stream, byte[] room, bool async, Random random) => (random.Next(3) + (async ? 3 : 0)) switch
    {
        0 => stream.ReadByte() is >= 0 and int value ? [(byte)value] : [],
        1 => room[..stream.Read(room.AsSpan())],
        2 => room[..stream.Read(room, 0, room.Length)],
        3 => room[..await stream.ReadAsync(room.AsMemory())],
        4 => room[..await stream.ReadAsync(room, 0, room.Length)],
        _ => room[..await Task.Factory.FromAsync(stream.BeginRead, stream.EndRead, room, 0, room.Length, null)],
    };
}
