using System.Reflection;
using System.Reflection.Emit;

namespace HammingStream.Tests;

/// <summary>Which folders of the library use which, going by its compiled code. Namespaces follow folders.</summary>
[Trait("Needs", "Host")]
public class LayeringTests
{
    private const string Root = "HammingStream.";
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly Assembly Library = typeof(HammingOptions).Assembly;
    private static readonly Dictionary<short, OpCode> OpCodesByValue =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    private static readonly ILookup<string, string> Uses = Library.GetTypes()
        .Where(type => FolderOf(type) is not null)
        .SelectMany(type => TypesUsedBy(type).SelectMany(Parts).Select(used => (From: FolderOf(type), To: FolderOf(used))))
        .Where(use => use.To is not null && use.To != use.From)
        .Distinct()
        .ToLookup(use => use.From, use => use.To);

    [Fact]
    public void No_folder_depends_on_itself_through_others()
    {
        Assert.Contains("Formats.Sequencing", Uses["Formats.Decoding"]);
        Assert.DoesNotContain(Uses, folder => AllUsedBy(folder.Key).Contains(folder.Key));
    }

    [Theory]
    [InlineData("Code", "Kernels Formats Streams Indexing")]
    [InlineData("Kernels", "Formats Streams Indexing")]
    [InlineData("Formats", "Streams Indexing")]
    [InlineData("Formats.Framing", "Formats.Sequencing Formats.Framed Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Sequencing", "Formats.Framed Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Framed", "Formats.Archive Formats.Decoding")]
    [InlineData("Formats.Archive", "Formats.Framed Formats.Decoding")]
    [InlineData("Formats.Archive.Parity", "Formats.Framing")]
    [InlineData("Link", "Kernels Formats Streams Indexing")]
    [InlineData("Link.Packets", "Link.Protocol")]
    [InlineData("Streams", "Formats.Framing Formats.Packed Formats.Unpacked Indexing")]
    public void A_layer_knows_nothing_of_those_built_on_it(string layer, string strangers)
    {
        string[] used = [.. Uses.Where(folder => IsIn(folder.Key, layer)).SelectMany(folder => AllUsedBy(folder.Key))];
        Assert.All(strangers.Split(' '), stranger => Assert.DoesNotContain(used, folder => IsIn(folder, stranger)));
    }

    private static bool IsIn(string folder, string layer) => $"{folder}.".StartsWith($"{layer}.", StringComparison.Ordinal);

    /// <summary>Null for the public types at the root, whose plain values all layers share, and for other libraries.</summary>
    private static string FolderOf(Type type) =>
        type.Assembly == Library && type.Namespace?.StartsWith(Root, StringComparison.Ordinal) == true ? type.Namespace[Root.Length..] : null;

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

    private static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()) : [type, .. type.GenericTypeArguments.SelectMany(Parts)];

    private static IEnumerable<Type> TypesUsedBy(Type type)
    {
        MethodBase[] methods = [.. type.GetMethods(Declared), .. type.GetConstructors(Declared)];
        return
        [
            type.BaseType ?? type,
            .. type.GetInterfaces(),
            .. type.GetFields(Declared).Select(field => field.FieldType),
            .. methods.OfType<MethodInfo>().Select(method => method.ReturnType),
            .. methods.SelectMany(method => method.GetParameters()).Select(parameter => parameter.ParameterType),
            .. methods.SelectMany(MembersUsedBy).Select(member => member as Type ?? member.DeclaringType),
        ];
    }

    private static IEnumerable<MemberInfo> MembersUsedBy(MethodBase method)
    {
        byte[] code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        Type[] methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (int offset = 0; offset < code.Length;)
        {
            OpCode operation = OpCodesByValue[code[offset] == 0xFE ? (short)(0xFE00 | code[offset + 1]) : code[offset]];
            offset += operation.Size;
            if (operation.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType or OperandType.InlineTok)
            {
                yield return method.Module.ResolveMember(BitConverter.ToInt32(code, offset), method.DeclaringType.GetGenericArguments(), methodArguments);
            }

            offset += OperandLength(operation, code.AsSpan(offset));
        }
    }

    private static int OperandLength(OpCode operation, ReadOnlySpan<byte> operand) => operation.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 * (1 + BitConverter.ToInt32(operand)),
        _ => 4,
    };
}
