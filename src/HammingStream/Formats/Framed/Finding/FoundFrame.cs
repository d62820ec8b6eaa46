using HammingStream.Formats.Framed.Reading;

namespace HammingStream.Formats.Framed.Finding;

/// <summary>A frame in the input. Its content is in the <see cref="FrameReader"/>.</summary>
/// <param name="Start">Its offset in the input.</param>
/// <param name="DataLength">The number of data bytes in it.</param>
/// <param name="IsVerified">If false, only its header and trailer vouch for it.</param>
/// <param name="Skipped">The bytes between the frame before and this one.</param>
/// <param name="CutsIn">Whether it lies inside a longer frame whose header has arrived, but whose end has not.</param>
internal readonly record struct FoundFrame(long Start, int DataLength, bool IsVerified, long Skipped, bool CutsIn);
