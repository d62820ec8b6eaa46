using HammingStream.Formats.Packed;

namespace HammingStream.Formats;

/// <summary>Picks the transcoder that a set of options asks for.</summary>
internal static class Transcoders
{
    public static Transcoder CreateEncoder(HammingOptions? options) => new PackedEncoder((options ?? HammingOptions.Packed).Code.Kernel);

    public static Transcoder CreateDecoder(HammingOptions? options, DecoderEvents events) => new PackedDecoder((options ?? HammingOptions.Packed).Code.Kernel, events);
}
