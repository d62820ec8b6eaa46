using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace HammingStream.Tests;

/// <summary>Which folders of the library use which, going by its compiled code. Namespaces follow folders.</summary>
[Trait("Needs", "Host")]
public class LayeringTests
{
    private const string Root = "HammingStream.";

    private static readonly Architecture Library = new ArchLoader().LoadAssembly(typeof(HammingOptions).Assembly).Build();

    private static readonly ILookup<string, string> Uses = Library.Types
        .SelectMany(type => type.Dependencies)
        .Select(dependency => (From: FolderOf(dependency.Origin), To: FolderOf(dependency.Target)))
        .Where(use => use.From is not null && use.To is not null && use.To != use.From)
        .Distinct()
        .ToLookup(use => use.From, use => use.To);

    [Fact]
    public void No_folder_depends_on_itself_through_others()
    {
        Assert.Contains("Formats.Sequencing", Uses["Formats.Decoding"]);
        Assert.DoesNotContain(Uses, folder => AllUsedBy(folder.Key).Contains(folder.Key));
    }

    [Theory]
    [InlineData("Code", "Kernels Correction Formats Streams Indexing Link")]
    [InlineData("Kernels", "Correction Formats Streams Indexing Link")]
    [InlineData("Correction", "Formats Streams Indexing Link")]
    [InlineData("Formats", "Streams Indexing Link")]
    [InlineData("Formats.Framing", "Formats.Sequencing Formats.Framed Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Sequencing", "Formats.Framed Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Framed", "Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Archive", "Formats.Framed Formats.Decoding")]
    [InlineData("Formats.Archive.Parity", "Formats.Framing")]
    [InlineData("Link", "Formats Streams Indexing")]
    [InlineData("Link.Packets", "Link.Protocol")]
    [InlineData("Streams", "Formats.Framing Formats.Packed Formats.Unpacked Indexing")]
    public void A_layer_knows_nothing_of_those_built_on_it(string layer, string strangers)
    {
        string[] used = [.. Uses.Where(folder => IsIn(folder.Key, layer)).SelectMany(folder => AllUsedBy(folder.Key))];
        Assert.All(strangers.Split(' '), stranger => Assert.DoesNotContain(used, folder => IsIn(folder, stranger)));
    }

    private static bool IsIn(string folder, string layer) => $"{folder}.".StartsWith($"{layer}.", StringComparison.Ordinal);

    /// <summary>Null for the public types at the root, whose plain values all layers share, and for other libraries.</summary>
    private static string FolderOf(IType type) =>
        type.Namespace?.FullName is { } name && name.StartsWith(Root, StringComparison.Ordinal) ? name[Root.Length..] : null;

    private static HashSet<string> AllUsedBy(string folder)
    {
        var found = new HashSet<string>();
        var waiting = new Stack<string>([folder]);
        while (waiting.TryPop(out string next))
        {
            foreach (string used in Uses[next].Where(found.Add))
            {
                waiting.Push(used);
            }
        }

        return found;
    }
}
