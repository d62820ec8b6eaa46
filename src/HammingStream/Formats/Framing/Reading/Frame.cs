namespace HammingStream.Formats.Framing.Reading;

/// <summary>How far a frame can be believed.</summary>
internal enum FrameKind
{
    Verified,

    /// <summary>A Framed frame that only its header and trailer vouch for.</summary>
    Corrupt,

    /// <summary>An Archive frame that did not verify, but whose label did.</summary>
    Labelled,

    /// <summary>An Archive frame that only its header and trailer vouch for.</summary>
    Unlabelled,
}

/// <summary>
/// A frame that was found in the input, with all that is known of it. Whoever holds it must release it, and may not use
/// it afterwards, because the object and its memory are reused.
/// </summary>
internal sealed class Frame(Stack<Frame>? spares = null)
{
    // Enough for a group and the start of the next.
    private const int MostSpares = 512;

    public FrameKind Kind { get; set; }

    /// <summary>Where it lies in the input.</summary>
    public FrameExtent Extent { get; set; }

    /// <summary>Where it is spliced, if its extent is not whole.</summary>
    public int Join { get; set; }

    /// <summary>Where the next frame should start. That is past its extent if the input ended inside it.</summary>
    public long NextDue { get; set; }

    /// <summary>Whether its last bytes and its trailer are gone. They may have been dropped, or written over.</summary>
    public bool IsCutAtEnd { get; set; }

    /// <summary>Whether it is a stream's first frame, and its header is intact.</summary>
    public bool OpensStreamIntact { get; set; }

    /// <summary>What lay between the frame before and this one.</summary>
    public Gap Before { get; set; }

    /// <summary>Whether it lies inside a longer frame that claims the same place in the stream.</summary>
    public bool IsNested { get; set; }

    /// <summary>Its flags, offset and previous CRC, or a guess at them.</summary>
    public FrameFields Fields { get; set; }

    /// <summary>The size that its trailer gives.</summary>
    public int Size { get; set; }

    /// <summary>The number of data bytes in a Framed frame, or a guess at it.</summary>
    public int DataLength => Math.Max(0, Size - FrameFields.ExtraLength(Fields.Version));

    /// <summary>The CRC at the end of its body, or a guess at it.</summary>
    public ulong Crc { get; set; }

    /// <summary>Its group, if it is an Archive frame with a verified label.</summary>
    public GroupLabel? Label { get; set; }

    /// <summary>Its row in that group.</summary>
    public int Row { get; set; }

    /// <summary>What was put right, if it verified.</summary>
    public FrameFaults Faults { get; set; }

    /// <summary>The block that holds its body. It is empty if the content has been released.</summary>
    public Block Content { get; set; }

    public FrameBody Body => new(Content.Span);

    /// <summary>The data of a Framed frame, or a guess at it.</summary>
    public ReadOnlyMemory<byte> Data => Content.Segment.AsMemory(FrameBody.Prefix + Fields.Length, DataLength);

    /// <summary>An offset in the input that is the frame's own, even where it overlaps its neighbours.</summary>
    public long Middle => Extent.Start + (Extent.Length / 2);

    /// <summary>Gives up its memory, and keeps what it says about itself.</summary>
    public void ReleaseContent()
    {
        // Nearly all frames have no flips, and copying their faults would slow small ones down.
        if (!Faults.Flips.IsEmpty)
        {
            Faults.Flips.Release();
            Faults = Faults with { Flips = default };
        }

        Content.Release();
        Content = default;
    }

    public void Release()
    {
        ReleaseContent();
        if (spares is { Count: < MostSpares })
        {
            spares.Push(this);
        }
    }
}
