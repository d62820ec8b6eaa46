using HammingStream.Formats.Detection;
using HammingStream.Formats.Framing.Finding;
using HammingStream.Formats.Sequencing;

namespace HammingStream.Formats.Decoding;

/// <summary>
/// Judges input in which no further frame has been found: at its end, or when a search has gone on too long. A verdict
/// on the end changes nothing that a later frame needs, because the input may yet go on.
/// </summary>
internal sealed class EndOfInputPolicy(
    FrameScanner input, Sequencer sequencer, Delivery delivery, DecoderEvents events, DecoderSettings settings)
{
    private long _concludedAt = -1;
    private long _discardedAtEnd;

    // The opening bytes may have left the window by the time that the search is given up.
    private HammingDamageKind? _unframedKind;
    private bool _opensBlank;

    /// <summary>What to throw at the end that was last judged.</summary>
    public Exception? Error { get; private set; }

    private HammingDamageKind UnframedKind => _unframedKind ?? FormatSigns.JudgeForFramed(input.Opening);

    private InputEnd End => new(input, sequencer, settings);

    private long LongestOpening => settings.Sequencing.LongestOpening;

    /// <summary>Gives up on input that is in another format or, under Throw, has gone too far without a frame.</summary>
    public void CheckSearch()
    {
        if (!input.SawFraming && _unframedKind is null && input.Opening.Length >= FormatSigns.SampleLength)
        {
            _unframedKind = FormatSigns.JudgeForFramed(input.Opening);
            _opensBlank = !input.Opening[..FormatSigns.SampleLength].ContainsAnyExcept(input.Opening[0]);
        }

        bool hasSearchedEnough = settings.Throws && input.Position > LongestOpening;
        bool isOtherFormat = !settings.JoinsAnywhere && FormatSigns.IsSurelyUnframed(input.Opening);
        if (!input.SawFraming && (isOtherFormat || hasSearchedEnough))
        {
            bool archiveOptionsSearchFurther = settings.ReadsArchives && !settings.Sequencing.ExpectsArchives;
            delivery.Stop(_opensBlank && archiveOptionsSearchFurther ? HammingDamageKind.BlankStart : UnframedKind, SiteAt(0));
        }
        else if (settings.Throws && input.Pending > 2 * LongestOpening && !End.IsClean)
        {
            HammingDamageKind cause = sequencer.HasEnded ? HammingDamageKind.TrailingBytes : HammingDamageKind.StrayBytes;
            delivery.Stop(cause, SiteAt(input.Position - input.Pending));
        }
    }

    /// <summary>Reports what is wrong with ending here, once for each place at which the input ends.</summary>
    /// <param name="cutGroup">The group that is waiting for more rows, if one is.</param>
    public void Conclude(GroupDelivery? cutGroup)
    {
        if (_concludedAt == input.Position)
        {
            return;
        }

        Withdraw();
        _concludedAt = input.Position;
        _discardedAtEnd = sequencer.Unaccounted(input.Remainder);
        events.CountDiscarded(_discardedAtEnd);

        Error = null;
        if (cutGroup is { BytesAwaited: > 0 and long length })
        {
            var site = new LossSite(input.Position, cutGroup.ReadError);
            if (settings.Throws)
            {
                Loss truncation = delivery.Warn(HammingDamageKind.Truncated, length, site);
                Error = End.ToException(truncation);
                return;
            }

            cutGroup.ReportRest(site);
        }

        if (!End.IsClean || (sequencer.EndsInDoubt && cutGroup is null))
        {
            bool isUnframed = End.Cause == HammingDamageKind.NoFrames;
            Loss loss = delivery.Warn(isUnframed ? UnframedKind : End.Cause, length: null, End.Site);
            Error = settings.Throws || isUnframed ? End.ToException(loss) : null;
        }
    }

    /// <summary>The input has gone on, so the bytes before its seeming end may belong to a frame after all.</summary>
    public void Withdraw()
    {
        events.CountDiscarded(-_discardedAtEnd);
        _discardedAtEnd = 0;
        _concludedAt = -1;
    }

    private LossSite SiteAt(long wireOffset) =>
        new(wireOffset, input.Verifier.Unreadable.ErrorWithin(wireOffset, input.Position));
}
