using HammingStream.Formats;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;

namespace HammingStream;

// Turns a set of options into the encoder or decoder that it asks for.
public sealed partial record HammingOptions
{
    private bool HasFrames => Format == HammingFormat.Framed;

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
        RequireEndMarker = RequireEndMarker,
        DropRepeats = DropRepeats,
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
        if (HasFrames && !Code.Equals(HammingCode.Default))
        {
            return $"The {Format} format takes only HammingCode.Default. Use HammingFormat.Packed for another code.";
        }

        if (!HasFrames && !(RequireEndMarker && DropRepeats))
        {
            string name = RequireEndMarker ? nameof(DropRepeats) : nameof(RequireEndMarker);
            return $"{name} does not apply to the {Format} format, which has no frames. Use HammingFormat.Framed.";
        }

        return null;
    }
}
