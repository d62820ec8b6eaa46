using HammingStream.Formats.Framing.Reading;
using HammingStream.Formats.Sequencing.Groups;

namespace HammingStream.Formats.Sequencing;

internal enum PlacementKind
{
    /// <summary>A verified Framed frame, whose data starts at the offset.</summary>
    Frame,

    /// <summary>A group whose data starts at the offset, or more rows of the last.</summary>
    Group,

    /// <summary>No more rows will come for the last group.</summary>
    EndOfGroup,

    /// <summary>A frame or a group that is a repeat, or late.</summary>
    Repeat,

    /// <summary>A frame that has landed on an archive.</summary>
    Intruder,

    /// <summary>A frame that is not damaged, but that this library cannot read.</summary>
    Unsupported,

    /// <summary>The data that has not been accounted for, up to the offset, is lost.</summary>
    Lost,

    /// <summary>Damage at the offset that moves no offset. Its length is 0, or is unknown.</summary>
    Notice,

    /// <summary>What was reported as lost from the offset on has come after all.</summary>
    Retraction,

    /// <summary>Nothing is known of the lost data up to the offset.</summary>
    Blank,

    /// <summary>A corrupt frame, which is the best guess at the lost data of the given length at the offset.</summary>
    Guess,

    /// <summary>Input of the given length is in no frame that is used.</summary>
    Discarded,
}

/// <summary>Where in the input a loss happened.</summary>
/// <param name="WireOffset">The offset in the input.</param>
/// <param name="ReadError">Why the input there could not be read, if it could not.</param>
internal readonly record struct LossSite(long WireOffset, IOException? ReadError = null);

/// <summary>One fact about where frames belong in the data, or what is lost. Its receiver must release its frames.</summary>
/// <param name="Kind">What it says.</param>
/// <param name="Offset">An offset in the whole of the data, across streams.</param>
/// <param name="Length">A length, where the kind has one.</param>
/// <param name="Frame">The frame that it is about.</param>
/// <param name="Group">The group that it is about.</param>
/// <param name="Cause">Why data is lost.</param>
/// <param name="Site">Where in the input.</param>
internal readonly record struct Placement(
    PlacementKind Kind,
    long Offset = 0,
    long? Length = null,
    Frame? Frame = null,
    GroupPlacement? Group = null,
    HammingDamageKind Cause = default,
    LossSite Site = default)
{
    public void ReleaseFrames()
    {
        Frame?.Release();
        Group?.ReleaseRows();
    }
}
