namespace HammingStream.Tests;

/// <summary>A test that cannot run under the emulators in CI, which set HAMMING_EMULATED.</summary>
internal sealed class NativeFactAttribute : FactAttribute
{
    public NativeFactAttribute(string reason) => Skip = Environment.GetEnvironmentVariable("HAMMING_EMULATED") is null ? null : reason;
}
