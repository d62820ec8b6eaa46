namespace HammingStream.Benchmarks;

/// <summary>Names the benchmarks of the same class, on the same amount of data, that this one's speed is a multiple of.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class VersusAttribute(params string[] peers) : Attribute
{
    public string[] Peers => peers;
}
