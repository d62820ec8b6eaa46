namespace HammingStream.Link;

/// <summary>The packets that are due at one moment.</summary>
/// <param name="Length">How many bytes they take.</param>
/// <param name="LineSeconds">How long the line needs for them and for earlier ones, or 0 if its speed is not known.</param>
/// <param name="IsBeforePause">Whether nothing more is due in that time.</param>
/// <param name="IsLast">Whether the connection has ended, so that the line may be closed next.</param>
internal readonly record struct Batch(int Length, double LineSeconds, bool IsBeforePause, bool IsLast);
