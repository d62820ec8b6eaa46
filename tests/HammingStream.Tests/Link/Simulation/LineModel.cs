#nullable enable

namespace HammingStream.LinkSimulation;

/// <summary>A line's speed and faults, which are the same in both directions. Times are in seconds.</summary>
internal sealed record LineModel
{
    public static LineModel Clean { get; } = new();

    public static LineModel Slips { get; } = new() { SlipRate = 1e-3 };

    public static LineModel Bursts { get; } = new() { BurstRate = 1.0 / 2000 };

    public static LineModel Uart { get; } = new() { FlipRate = 1e-3, FlipsFramingBits = true };

    public int BaudRate { get; init; } = 115_200;

    public double Delay { get; init; } = 0.005;

    /// <summary>The chance that each data bit is flipped.</summary>
    public double FlipRate { get; init; }

    /// <summary>Whether start bits, stop bits and the idle line are flipped too.</summary>
    public bool FlipsFramingBits { get; init; }

    /// <summary>The chance that a byte is dropped, or has a random one put before it, half and half.</summary>
    public double SlipRate { get; init; }

    /// <summary>The chance that a byte is the first of four that are replaced by random ones.</summary>
    public double BurstRate { get; init; }

    /// <summary>Whether the mains garble the line for a moment, 120 times a second.</summary>
    public bool HasMainsBursts { get; init; }

    /// <summary>Whether there is one wire, on which bytes that overlap are garbled.</summary>
    public bool IsShared { get; init; }

    public bool HasEcho { get; init; }

    /// <summary>How long a sender goes on driving a shared wire after its last byte.</summary>
    public double DriverHold { get; init; }

    /// <summary>What stands between each port and the wire, if anything does.</summary>
    public ModemModel? Modem { get; init; }

    /// <summary>If this is not 0, one side reads through a queue of 63 bytes, which it empties this often.</summary>
    public double ReaderPeriod { get; init; }

    public int SlowReaderSide { get; init; } = 1;

    /// <summary>The time of a byte at the ports.</summary>
    public double ByteTime => 10.0 / BaudRate;

    /// <summary>The time of a byte between the modems.</summary>
    public double WireByteTime => ByteTime * (Modem?.Slowdown ?? 1);

    public static LineModel Flips(double rate) => new() { FlipRate = rate };

    /// <summary>A line by its name in the table of targets, such as "slips" or "1e-3".</summary>
    public static LineModel Named(string name) => name switch
    {
        "clean" => Clean,
        "slips" => Slips,
        "bursts" => Bursts,
        "UART" => Uart,
        "UART 3e-3" => Uart with { FlipRate = 3e-3 },
        _ => Flips(double.Parse(name, System.Globalization.CultureInfo.InvariantCulture)),
    };

    public LineModel AsRadio() => this with { BaudRate = 9600, Delay = 0.1 };

    public LineModel AsHalfDuplex() => this with { IsShared = true, HasEcho = true };

    /// <summary>The way from an end back to itself. The idle line's noise reaches it by the other wire.</summary>
    public LineModel AsEcho() => this with { FlipsFramingBits = false };

    public override string ToString()
    {
        string?[] parts =
        [
            $"{BaudRate} baud {Delay * 1000:F0} ms",
            IsShared ? $"shared hold {DriverHold * 1000} ms" : null,
            HasEcho ? "echo" : null,
            Modem is null ? null : $"modem {Modem.BufferLength} B 1/{Modem.Slowdown}",
            Modem is { IsRadio: true } ? $"radio {Modem.BlockOverhead * 1000} ms" : null,
            ReaderPeriod > 0 ? $"reader {SlowReaderSide} every {ReaderPeriod * 1000} ms" : null,
            FlipRate > 0 ? $"{(FlipsFramingBits ? "UART" : "flips")} {FlipRate}" : null,
            SlipRate > 0 ? "slips" : null,
            BurstRate > 0 ? "bursts" : null,
            HasMainsBursts ? "mains" : null,
        ];
        return string.Join(" ", parts.OfType<string>());
    }
}
