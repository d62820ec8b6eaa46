using HammingStream.Formats.Archive.Parity;
using HammingStream.Formats.Framing;
using HammingStream.Formats.Framing.Reading;

namespace HammingStream.Formats.Archive.Decoding;

/// <summary>One row of the group that is being read.</summary>
internal sealed class Row
{
    public RowTrust Trust { get; set; }

    /// <summary>The block of its frame's body. That of a missing row is empty until the group is rebuilt.</summary>
    public Block Content { get; set; }

    /// <summary>A <see cref="Bitmap"/> of the bytes of the body that are in doubt. It is empty if none are.</summary>
    public Block Doubts { get; set; }

    /// <summary>Where in the input its frame lay, if it arrived.</summary>
    public Splice? Source { get; set; }

    /// <summary>
    /// How noisy an unverified row looked: first the bytes in doubt, and then the codewords that were not valid.
    /// </summary>
    public (int Doubts, int Corrections) Noise { get; set; }

    /// <summary>What was wrong with its frame. It is null for a rebuilt row, which must be compared with its source.</summary>
    public FrameFaults? Faults { get; set; }

    /// <summary>Whether its frame lay somewhere other than in its place.</summary>
    public bool IsMisplaced { get; set; }

    public FrameBody Body => new(Content.Span);

    /// <summary>Replaces what it holds with a verified frame's content, which that frame then no longer has.</summary>
    public void TakeContent(Frame frame, bool isMisplaced)
    {
        Release();
        Trust = RowTrust.Verified;
        Content = frame.Content;
        Faults = frame.Faults;
        Source = new Splice(frame.Extent, frame.Join);
        IsMisplaced = isMisplaced;
        frame.Content = default;
        frame.Faults = default;
    }

    /// <summary>Gives up its memory, and becomes a missing row.</summary>
    public void Release()
    {
        Faults?.Flips.Release();
        Doubts.Release();
        Content.Release();
        Trust = RowTrust.Missing;
        Content = default;
        Doubts = default;
        Source = null;
        Noise = default;
        Faults = null;
        IsMisplaced = false;
    }
}
