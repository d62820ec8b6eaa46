namespace HammingStream.Formats;

/// <summary>Where the data ends, and what a straight read would say there if it is cut short.</summary>
/// <param name="Offset">The length of the data, as far as the input shows it.</param>
/// <param name="Cut">The damage to report, if there is any and the format reports damage.</param>
/// <param name="Error">What to throw, if the options say to.</param>
internal readonly record struct DataEnd(long Offset, HammingDamage? Cut = null, Exception? Error = null);
