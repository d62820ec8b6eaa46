using HammingStream.Formats;
using HammingStream.Formats.Archive;
using HammingStream.Formats.Decoding;
using HammingStream.Formats.Framed;
using HammingStream.Formats.Packed;
using HammingStream.Formats.Sequencing;
using HammingStream.Formats.Unpacked;
using HammingStream.Indexing.Seeking;
using HammingStream.Kernels.Unpacked;

namespace HammingStream;

// Turns a set of options into the encoder or decoder that it asks for.
public sealed partial record HammingOptions
{
    internal UnpackedKernel UnpackedKernel => Layout?.Kernel ?? Code.UnpackedKernel;

    private bool HasFrames => Format is HammingFormat.Framed or HammingFormat.Archive;

    internal static Transcoder CreateEncoder(HammingOptions? options)
    {
        options = Checked(options);
        return options.Format switch
        {
            HammingFormat.Packed => new PackedEncoder(options.Code.Kernel),
            HammingFormat.Archive => new ArchiveEncoder(options.ParityPercent),
            HammingFormat.Unpacked => new UnpackedEncoder(options.UnpackedKernel),
            _ => new FramedEncoder(options.FrameSize),
        };
    }

    internal static Transcoder CreateDecoder(HammingOptions? options, DecoderEvents events)
    {
        options = Checked(options);
        return options.Format switch
        {
            HammingFormat.Packed => new PackedDecoder(options.Code.Kernel, events),
            HammingFormat.Archive => new DeferredSeekingDecoder(options.ToDecoderSettings(), events),
            HammingFormat.Unpacked => new UnpackedDecoder(options.UnpackedKernel, options.OnDamage, events),
            _ => new DeferredDecoder(options.ToDecoderSettings(), events),
        };
    }

    /// <summary>The two halves of a duplex stream.</summary>
    internal static (Transcoder Encoder, Transcoder Decoder) CreateConversation(HammingOptions? options, DecoderEvents events)
    {
        if (options?.Format == HammingFormat.Archive)
        {
            throw new ArgumentException("The Archive format holds data back, so it cannot carry a conversation. Use HammingOptions.Framed.", nameof(options));
        }

        if (options?.Format == HammingFormat.Unpacked)
        {
            return (CreateEncoder(options), CreateDecoder(options, events));
        }

        if (options is not null && !options.Code.Equals(HammingCode.Default))
        {
            throw new ArgumentException(
                "A duplex stream sends frames, which take only HammingCode.Default. Use HammingOptions.Unpacked for another code.",
                nameof(options));
        }

        bool hearsNextRun = !EndsConversationAtMarker(options);
        options = Checked((options ?? Framed) with { Format = HammingFormat.Framed, AllowConcatenation = hearsNextRun });
        DecoderSettings settings = options.ToDecoderSettings() with { ReadsArchives = false };
        return (CreateEncoder(options), new FrameDecoder(settings, events, new DataOutput()));
    }

    /// <summary>Whether a duplex stream's reading ends at an end marker. It does not if the peer may restart.</summary>
    internal static bool EndsConversationAtMarker(HammingOptions? options) =>
        options is not ({ Format: HammingFormat.Unpacked } or { DropRepeats: false, AllowConcatenation: true });

    internal static void ThrowIfNullOrInvalid(HammingOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Checked(options);
    }

    internal DecoderSettings ToDecoderSettings()
    {
        var sequencing = new SequencerSettings
        {
            DropRepeats = DropRepeats,
            StopAtEndMarker = !AllowConcatenation,
            ExpectsArchives = Format == HammingFormat.Archive,
            ReportsCorruptFramesAtOnce = OnDamage == HammingDamageHandling.Throw,
        };
        return new DecoderSettings(sequencing) { OnDamage = OnDamage, RequireEndMarker = RequireEndMarker };
    }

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

        if (Format != HammingFormat.Archive && ParityPercent != DefaultParityPercent)
        {
            return $"{nameof(ParityPercent)} does not apply to the {Format} format. Use HammingFormat.Archive.";
        }

        if (Layout is not null && Format != HammingFormat.Unpacked)
        {
            return $"{nameof(Layout)} does not apply to the {Format} format. Use HammingFormat.Unpacked.";
        }

        if (Layout is not null && !Code.Equals(HammingCode.Default))
        {
            return $"A {nameof(Layout)} has a code of its own. Give either it or {nameof(Code)}.";
        }

        return null;
    }
}
