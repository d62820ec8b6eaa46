using HammingStream.Formats;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;

namespace HammingStream;

// Turns a set of options into the encoder or decoder that it asks for.
public sealed partial record HammingOptions
{
    internal static Transcoder CreateEncoder(HammingOptions? options)
    {
        options = Checked(options);
        return options.Format switch
        {
            HammingFormat.Packed => new PackedEncoder(options.Code.Kernel),
            _ => new FramedEncoder(options.FrameSize),
        };
    }

    internal static Transcoder CreateDecoder(HammingOptions? options, DecoderEvents events)
    {
        options = Checked(options);
        return options.Format switch
        {
            HammingFormat.Packed => new PackedDecoder(options.Code.Kernel, events),
            _ => new FramedDecoder(options.ToFramedSettings(), events),
        };
    }

    internal FramedSettings ToFramedSettings() => new()
    {
        OnDamage = OnDamage,
        StopAtEndMarker = !AllowConcatenation,
    };

    private static HammingOptions Checked(HammingOptions? options)
    {
        options ??= Packed;
        if (options.FindConflict() is { } conflict)
        {
            throw new ArgumentException(conflict, nameof(options));
        }

        return options;
    }

    private string? FindConflict()
    {
        if (Format == HammingFormat.Framed && !Code.Equals(HammingCode.Default))
        {
            return $"The {Format} format takes only HammingCode.Default. Use HammingFormat.Packed for another code.";
        }

        return null;
    }
}
