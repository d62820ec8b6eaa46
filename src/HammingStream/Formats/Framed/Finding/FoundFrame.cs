using HammingStream.Formats.Framed.Frames;
using HammingStream.Formats.Framed.Reading;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>A frame in the input. Its content is in the <see cref="FrameReader"/>.</summary>
/// <param name="Run">Where it lies.</param>
/// <param name="NextDue">Where the next should start.</param>
/// <param name="DataLength">The number of data bytes in it.</param>
/// <param name="IsVerified">If false, only its header and trailer vouch for it.</param>
/// <param name="Before">What lay between the frame before and this one.</param>
/// <param name="HasRival">Whether it lies inside a longer frame that claims the same place in the stream.</param>
internal readonly record struct FoundFrame(Run Run, long NextDue, int DataLength, bool IsVerified, Gap Before, bool HasRival);
