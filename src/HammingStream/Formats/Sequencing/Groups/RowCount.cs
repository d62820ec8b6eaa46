using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Sequencing.Groups;

/// <summary>A number of a group's rows, against the only two thresholds that placement knows.</summary>
internal readonly struct RowCount(int rows, GroupShape shape)
{
    /// <summary>Whether they are under half of what the data takes, and so may only have strayed here.</summary>
    public bool IsScrap { get; } = 2 * rows < shape.DataRows;

    /// <summary>Whether they are as many as the data takes.</summary>
    public bool IsEnough { get; } = rows >= shape.DataRows;
}
