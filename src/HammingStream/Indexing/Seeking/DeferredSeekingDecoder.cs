using HammingStream.Formats;
using HammingStream.Formats.Decoding;

namespace HammingStream.Indexing.Seeking;

/// <summary>A <see cref="SeekingDecoder"/> that is not built for a short, clean stream that is only read through.</summary>
internal sealed class DeferredSeekingDecoder(DecoderSettings settings, DecoderEvents events)
    : DeferredDecoder(settings, events), ISeekableDecoder
{
    public long Position => HasHandedOver ? Seeking.Position : Delivered;

    private SeekingDecoder Seeking => (SeekingDecoder)Decoder;

    public long MaxPosition(long inputLength) => Seeking.MaxPosition(inputLength);

    public DataEnd FindEnd(IRandomInput input) => Seeking.FindEnd(input);

    public void MoveTo(long position, IRandomInput input)
    {
        if (HandOverAfresh())
        {
            input.MoveTo(0);
        }

        Seeking.MoveTo(position, input);
    }

    protected override Transcoder CreateDecoder() => new SeekingDecoder(Settings, Events);
}
