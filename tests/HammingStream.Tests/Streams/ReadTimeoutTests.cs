namespace HammingStream.Tests;

[Trait("DiffersBy", "Runtime")]
public class ReadTimeoutTests
{
    private const int Original = 60_000;

    [Theory]
    [InlineData(true, 90_000)]
    [InlineData(true, Timeout.Infinite)]
    [InlineData(false, 90_000)]
    public void A_timeout_that_is_set_during_a_read_stays(bool onWrapper, int timeout)
    {
        var line = new NoisyLine { ReadTimeout = Original };
        using var decoder = new HammingDecodingStream(line, HammingOptions.Serial);
        Stream target = onWrapper ? decoder : line;
        line.WhileShortened = () => target.ReadTimeout = timeout;
        Assert.Throws<TimeoutException>(() => decoder.ReadByte());
        Assert.Equal((timeout, timeout), (decoder.ReadTimeout, line.ReadTimeout));
    }

    [Fact]
    public void The_whole_timeout_is_reported_during_a_read()
    {
        var line = new NoisyLine { ReadTimeout = Original };
        using var decoder = new HammingDecodingStream(line, HammingOptions.Serial);
        int reported = 0;
        line.WhileShortened = () => reported = decoder.ReadTimeout;
        Assert.Throws<TimeoutException>(() => decoder.ReadByte());
        Assert.Equal((Original, Original), (reported, line.ReadTimeout));
    }

    /// <summary>Gives noise until a read comes with only part of the timeout, and then times out.</summary>
    private sealed class NoisyLine() : MemoryStream(new byte[1000])
    {
        public Action WhileShortened { get; set; }

        public override bool CanSeek => false;

        public override bool CanTimeout => true;

        public override int ReadTimeout { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (ReadTimeout < Original)
            {
                WhileShortened();
                throw new TimeoutException();
            }

            Thread.Sleep(2);
            return base.Read(buffer, offset, 1);
        }
    }
}
