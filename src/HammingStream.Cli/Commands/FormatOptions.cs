using System.CommandLine;

namespace HammingStream.Cli.Commands;

/// <summary>The options that choose a format and its settings.</summary>
internal sealed class FormatOptions
{
    private readonly Option<HammingOptions?> _format = Values.Choice(
        "--format",
        "archive, the default for a file, corrects damage and rebuilds missing parts. framed, the default for standard "
            + "output, is smaller and does not hold up a pipe, but can only report a missing part. "
            + "serial suits a one-way line that is joined late or restarts. packed and unpacked are bare codewords.",
        ("framed", HammingOptions.Framed),
        ("packed", HammingOptions.Packed),
        ("archive", HammingOptions.Archive),
        ("unpacked", HammingOptions.Unpacked),
        ("serial", HammingOptions.Serial));

    private readonly Option<HammingCode?> _code = Values.Choice(
        "--code",
        "The code of packed or unpacked data. liquid-dsp uses positional.",
        ("default", HammingCode.Default),
        ("positional", HammingCode.Positional),
        ("matlab", HammingCode.Matlab));

    private readonly Option<long?> _frameSize = Values.Size(
        "--frame-size",
        "The most data in a frame; it implies framed. Unless given, it is 64k, or 256 for serial.",
        HammingOptions.MinFrameSize,
        HammingOptions.MaxFrameSize,
        "from 16 to 1MiB");

    private readonly Option<int?> _parity =
        Values.Percent("--parity", "The parity, in percent; it implies archive. Unless given, it is 10.");

    private readonly LayoutOptions _layout = new();

    /// <param name="command">The command that takes them.</param>
    /// <param name="encodes">
    /// Whether it writes the format. A decoder needs no frame size or parity, but accepts them, because tar passes the
    /// same options both ways.
    /// </param>
    public FormatOptions(Command command, bool encodes)
    {
        _frameSize.Hidden = !encodes;
        _parity.Hidden = !encodes;
        Option[] all = [_format, _parity, _frameSize, _code, _layout.Layout, _layout.LowNibbleFirst];
        Array.ForEach(all, command.Add);
    }

    /// <summary>Whether the format is serial, whose reader always skips what is lost and goes on.</summary>
    public bool IsSerial(ParseResult parsed) => parsed.GetValue(_format) == HammingOptions.Serial;

    public FormatRequest ReadForEncoding(ParseResult parsed)
    {
        HammingOptions options = Read(parsed);
        bool namesParity = parsed.GetResult(_parity) is not null;
        bool namesFormat = namesParity || parsed.GetResult(_format) is not null || parsed.GetResult(_frameSize) is not null;
        return new FormatRequest(namesFormat ? options : null, namesParity);
    }

    public HammingOptions ReadForDecoding(ParseResult parsed, HammingDamageHandling onDamage)
    {
        HammingOptions options = Read(parsed);
        if (IsSerial(parsed))
        {
            return options;
        }

        // Both presets read both formats, and Archive searches further when the start of a file is damaged.
        return (options.Format == HammingFormat.Framed ? HammingOptions.Archive : options) with { OnDamage = onDamage };
    }

    private HammingOptions Read(ParseResult parsed)
    {
        HammingOptions implied = parsed.GetResult(_frameSize) is null ? HammingOptions.Archive : HammingOptions.Framed;
        HammingOptions preset = parsed.GetValue(_format) ?? implied;
        HammingCode code = parsed.GetValue(_code) ?? HammingCode.Default;
        HammingByteLayout? layout = _layout.Read(parsed);
        RequireFormat(HammingFormat.Framed, _frameSize);
        RequireFormat(HammingFormat.Archive, _parity);
        RequireFormat(HammingFormat.Unpacked, _layout.Layout);
        if (code != HammingCode.Default && preset.Format is (HammingFormat.Framed or HammingFormat.Archive))
        {
            throw new UsageException("A format with frames takes only the default code. Use --format packed.");
        }

        if (code != HammingCode.Default && layout is not null)
        {
            throw new UsageException("A layout has a code of its own. Give either --layout or --code.");
        }

        return preset with
        {
            Code = code,
            Layout = layout,
            FrameSize = (int?)parsed.GetValue(_frameSize) ?? preset.FrameSize,
            ParityPercent = parsed.GetValue(_parity) ?? preset.ParityPercent,
        };

        void RequireFormat(HammingFormat format, Option option)
        {
            if (preset.Format != format && parsed.GetResult(option) is not null)
            {
                throw new UsageException($"{option.Name} applies only to --format {NameOf(format)}.");
            }
        }
    }

    private static string NameOf(HammingFormat format) => format.ToString().ToLowerInvariant();
}
