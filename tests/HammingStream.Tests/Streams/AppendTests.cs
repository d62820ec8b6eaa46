namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public sealed class AppendTests : IDisposable
{
    private readonly Folder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(FileMode.Append, FileAccess.Write)]
    [InlineData(FileMode.Open, FileAccess.Write)]
    [InlineData(FileMode.Open, FileAccess.ReadWrite)]
    public void Packed_data_is_appended_only_where_it_can_be_read_back(FileMode mode, FileAccess access)
    {
        for (int first = 0; first < 40; first++)
        {
            byte[] data = Sample.Bytes(first + 5);
            byte[] old = Wire.Encode(data[..first], HammingOptions.Packed);
            _folder["f"] = old;
            Exception refusal;
            using (FileStream file = File.Open(_folder.PathOf("f"), mode, access))
            {
                file.Seek(0, SeekOrigin.End);
                refusal = Record.Exception(() => Write(file, data[first..]));
            }

            if (first % 4 == 0)
            {
                Wire.Decode(_folder["f"], HammingOptions.Packed).AssertWhole(data);
            }
            else
            {
                Assert.Contains("HammingOptions.Framed", Assert.IsType<ArgumentException>(refusal).Message);
                Assert.Equal(old, _folder["f"]);
            }
        }
    }

    [Fact]
    public void So_it_is_behind_a_buffer_and_after_a_flipped_bit()
    {
        _folder["f"] = Wire.Encode(Sample.Bytes(101), HammingOptions.Packed).Flipped(20);
        using var memory = new MemoryStream();
        memory.Write(_folder["f"]);
        using var buffered = new BufferedStream(File.Open(_folder.PathOf("f"), FileMode.Append));
        Assert.Throws<ArgumentException>("stream", () => Write(memory, [1]));
        Assert.Throws<ArgumentException>("stream", () => Write(buffered, [1]));
    }

    [Fact]
    public void So_it_is_after_data_that_is_mostly_zeros()
    {
        byte[] counters = [.. Enumerable.Range(0, 50).SelectMany(BitConverter.GetBytes), 1];
        foreach (byte[] data in new[] { counters, [.. new byte[5000], .. Sample.Bytes(9)] })
        {
            using var memory = new MemoryStream();
            Write(memory, data);
            Assert.Throws<ArgumentException>("stream", () => Write(memory, [1]));
        }
    }

    [Fact]
    public async Task An_encoder_that_is_copied_to_a_file_refuses_too_unless_it_continues_its_own_output()
    {
        byte[] data = Sample.Bytes(101);
        var file = new MemoryStream();
        using var first = new HammingEncodingStream(new MemoryStream(data), HammingStreamMode.Read);
        file.Write(await first.TakeAsync(30));
        first.CopyTo(file);

        using var second = new HammingEncodingStream(new MemoryStream(data), HammingStreamMode.Read);
        Assert.Throws<ArgumentException>("destination", () => second.CopyTo(file));
        await Assert.ThrowsAsync<ArgumentException>("destination", () => second.CopyToAsync(file));
        Wire.Decode(file.ToArray(), HammingOptions.Packed).AssertWhole(data);
    }

    [Theory]
    [InlineData(FileMode.Create, FileAccess.ReadWrite)]
    [InlineData(FileMode.Create, FileAccess.Write)]
    [InlineData(FileMode.Append, FileAccess.Write)]
    public void A_header_of_the_callers_may_come_first(FileMode mode, FileAccess access)
    {
        byte[] data = Sample.Bytes(10);
        foreach (byte[] header in new[] { "RIFF"u8.ToArray(), new byte[4], new byte[512], BitConverter.GetBytes(0x70), Sample.Bytes(100) })
        {
            File.Delete(_folder.PathOf("f"));
            using (FileStream file = File.Open(_folder.PathOf("f"), mode, access))
            {
                file.Write(header);
                Write(file, data);
            }

            Wire.Decode(_folder["f"][header.Length..], HammingOptions.Packed).AssertWhole(data);
        }
    }

    private static void Write(Stream destination, byte[] data)
    {
        using var encoder = new HammingEncodingStream(destination, leaveOpen: true);
        encoder.Write(data);
    }
}
