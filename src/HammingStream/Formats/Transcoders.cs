using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;

namespace HammingStream.Formats;

/// <summary>Picks the transcoder that a set of options asks for.</summary>
internal static class Transcoders
{
    public static Transcoder CreateEncoder(HammingOptions? options) =>
        IsFramed(options ??= HammingOptions.Packed) ? new FramedEncoder(options.FrameSize) : new PackedEncoder(options.Code.Kernel);

    public static Transcoder CreateDecoder(HammingOptions? options, DecoderEvents events) =>
        IsFramed(options ??= HammingOptions.Packed) ? new FramedDecoder(options, events) : new PackedDecoder(options.Code.Kernel, events);

    private static bool IsFramed(HammingOptions options)
    {
        bool framed = options.Format == HammingFormat.Framed;
        return framed && !options.Code.Equals(HammingCode.Default)
            ? throw new ArgumentException("The Framed format takes only HammingCode.Default. Use HammingFormat.Packed for another code.", nameof(options))
            : framed;
    }
}
