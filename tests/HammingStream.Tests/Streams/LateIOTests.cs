using System.Buffers;

namespace HammingStream.Tests;

/// <summary>A serial port on Linux can go on using the buffer of a call that was canceled or timed out.</summary>
[Trait("DiffersBy", "Runtime")]
public class LateIOTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_buffer_of_a_failed_read_is_neither_used_again_nor_pooled(bool async)
    {
        var port = new LatePort(Wire.Encode([7], HammingOptions.Framed));
        var duplex = new HammingDuplexStream(port);
        await Assert.ThrowsAsync<TimeoutException>(
            async () => _ = async ? await duplex.ReadAsync(new byte[1]) : duplex.ReadByte());
        Assert.Equal(7, duplex.ReadByte());
        duplex.Dispose();
        AssertNotPooled(port.Kept);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_buffer_of_a_failed_write_is_not_pooled(bool async)
    {
        var port = new LatePort([]);
        var duplex = new HammingDuplexStream(port);
        if (async)
        {
            await Assert.ThrowsAsync<TimeoutException>(() => duplex.WriteAsync(new byte[1]).AsTask());
        }
        else
        {
            Assert.Throws<TimeoutException>(() => duplex.WriteByte(1));
        }

        duplex.Dispose();
        AssertNotPooled(port.Kept);
    }

    // The pool hands a thread the arrays that it returned last, and nothing here leaves the test's thread.
    private static void AssertNotPooled(byte[] array)
    {
        for (int rented = 0; rented < 8; rented++)
        {
            Assert.NotSame(array, ArrayPool<byte>.Shared.Rent(array.Length));
        }
    }

    /// <summary>Fails its first call, keeps that call's buffer, and writes into it during each later read.</summary>
    private sealed class LatePort(byte[] content) : MemoryStream(content)
    {
        public byte[] Kept { get; private set; }

        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count)
        {
            FailFirstCall(buffer);
            int read = base.Read(buffer, offset, count);
            Array.Clear(Kept);
            return read;
        }

        public override void Write(byte[] buffer, int offset, int count) => FailFirstCall(buffer);

        private void FailFirstCall(byte[] buffer)
        {
            if (Kept is null)
            {
                Kept = buffer;
                throw new TimeoutException();
            }
        }
    }
}
