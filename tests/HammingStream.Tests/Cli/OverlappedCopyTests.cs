using HammingStream.Cli.Files;

namespace HammingStream.Tests;

public class OverlappedCopyTests
{
    private const int Block = OverlappedCopy.BlockSize;
    private const int MoreThanCanWait = (OverlappedCopy.MostWaitingBlocks + 4) * Block;

    [Theory]
    [InlineData(0)]
    [InlineData(Block - 1)]
    [InlineData(Block)]
    [InlineData(Block + 1)]
    [InlineData(2 * Block)]
    [InlineData(MoreThanCanWait + 1)]
    public void Every_byte_is_written_in_order(int length)
    {
        byte[] data = new byte[length];
        new Random(length).NextBytes(data);
        var destination = new MemoryStream();

        long copied = OverlappedCopy.Run(new ProbeStream(data) { MostPerRead = 100_000 }, destination);

        Assert.Equal(length, copied);
        Assert.True(data.AsSpan().SequenceEqual(destination.ToArray()));
    }

    [Theory]
    [InlineData(3 * Block)]
    [InlineData(2 * MoreThanCanWait)]
    public void A_failed_write_is_thrown_and_stops_the_reading(int length)
    {
        var source = new MemoryStream(new byte[length]);
        var full = new IOException("No space left on device");
        ProbeStream destination = FailingAtCall(3, full);

        Assert.Same(full, Assert.Throws<IOException>(() => OverlappedCopy.Run(source, destination)));
        Assert.InRange(source.Position, 0, MoreThanCanWait);
    }

    [Fact]
    public void A_failed_read_is_thrown_once_all_before_it_is_written()
    {
        var damage = new InvalidDataException();
        var destination = new MemoryStream();

        Assert.Same(damage, Assert.Throws<InvalidDataException>(() => OverlappedCopy.Run(FailingAtCall(4, damage), destination)));
        Assert.Equal(3 * Block, destination.Length);
    }

    [Fact]
    public void A_failed_write_of_earlier_data_is_thrown_in_place_of_a_failed_read()
    {
        var full = new IOException("No space left on device");
        ProbeStream source = FailingAtCall(4, new InvalidDataException());

        Assert.Same(full, Assert.Throws<IOException>(() => OverlappedCopy.Run(source, FailingAtCall(3, full))));
    }

    private static ProbeStream FailingAtCall(int number, Exception failure)
    {
        int calls = 0;
        return new ProbeStream(new byte[number * Block])
        {
            Before = _ =>
            {
                calls++;
                if (calls == number)
                {
                    throw failure;
                }
            },
        };
    }
}
