using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Platform;

/// <summary>Copies a Unix file's ACL and its other extended attributes. Linux keeps the ACL as one of them.</summary>
internal static class ExtendedAttributes
{
    // The kernel's limit, for a value and for the list of names.
    private const int MostBytes = 64 * 1024;

    private const int MacAcl = 1;
    private const int MacAttributes = 4;

    // Latin-1 keeps the bytes of any name as they are.
    private static readonly Encoding Names = Encoding.Latin1;
    private static readonly string[] Acls = ["system.posix_acl_access", "system.nfs4_acl"];

    // These vouch for the old content, and the kernel makes new ones.
    private static readonly string[] ContentSeals = ["security.ima", "security.evm"];

    /// <summary>Returns false if <paramref name="from"/> has an ACL that <paramref name="to"/> cannot take.</summary>
    public static bool TryCopyAcl(SafeFileHandle from, SafeFileHandle to)
    {
        if (OperatingSystem.IsMacOS())
        {
            return fcopyfile(Unix.DescriptorOf(from), Unix.DescriptorOf(to), state: 0, MacAcl) == 0;
        }

        return !OperatingSystem.IsLinux() || Array.TrueForAll(Acls, name => TryCopy(from, to, name));
    }

    public static bool HasAcl(SafeFileHandle file) =>
        OperatingSystem.IsLinux() && Array.Exists(Acls, name => Read(file, name) is not null);

    /// <summary>Copies all but the ACL. Returns the name of an attribute that could not be copied, or null.</summary>
    public static string? CopyOthers(SafeFileHandle from, SafeFileHandle to)
    {
        if (OperatingSystem.IsMacOS())
        {
            return fcopyfile(Unix.DescriptorOf(from), Unix.DescriptorOf(to), state: 0, MacAttributes) == 0 ? null : "com.apple.*";
        }

        return List(from).Except(Acls).Except(ContentSeals).FirstOrDefault(name => !TryCopy(from, to, name));
    }

    private static bool TryCopy(SafeFileHandle from, SafeFileHandle to, string name)
    {
        byte[]? wanted = Read(from, name);
        byte[]? present = Read(to, name);
        if (wanted is null)
        {
            // A new file inherits its folder's default ACL, which may let in more people.
            return present is null || fremovexattr(Unix.DescriptorOf(to), CString(name)) == 0;
        }

        bool isThereAlready = present is not null && wanted.AsSpan().SequenceEqual(present);
        return isThereAlready || fsetxattr(Unix.DescriptorOf(to), CString(name), wanted, wanted.Length, flags: 0) == 0;
    }

    private static string[] List(SafeFileHandle file)
    {
        byte[] list = new byte[MostBytes];
        nint length = OperatingSystem.IsLinux() ? flistxattr(Unix.DescriptorOf(file), list, list.Length) : 0;
        return Names.GetString(list, 0, (int)Math.Max(0, length)).Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }

    private static byte[]? Read(SafeFileHandle file, string name)
    {
        if (fgetxattr(Unix.DescriptorOf(file), CString(name), value: null, size: 0) < 0)
        {
            return null;
        }

        byte[] value = new byte[MostBytes];
        nint length = fgetxattr(Unix.DescriptorOf(file), CString(name), value, value.Length);
        return length < 0 ? null : value[..(int)length];
    }

    private static byte[] CString(string name) => Names.GetBytes(name + '\0');

    [DllImport("libc")]
    private static extern nint flistxattr(int descriptor, [Out] byte[] list, nint size);

    [DllImport("libc")]
    private static extern nint fgetxattr(int descriptor, byte[] name, [Out] byte[]? value, nint size);

    [DllImport("libc")]
    private static extern int fsetxattr(int descriptor, byte[] name, byte[] value, nint size, int flags);

    [DllImport("libc")]
    private static extern int fremovexattr(int descriptor, byte[] name);

    [DllImport("libc")]
    private static extern int fcopyfile(int from, int to, nint state, int flags);
}
