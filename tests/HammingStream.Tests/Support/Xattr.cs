using System.Runtime.InteropServices;
using System.Text;

namespace HammingStream.Tests;

/// <summary>Linux's extended attributes and ACLs, without the tools that usually set them.</summary>
internal static class Xattr
{
    public const string Acl = "system.posix_acl_access";
    public const string DefaultAcl = "system.posix_acl_default";

    /// <summary>An ACL that lets the owner write, everyone else read, and gives group 4242 the permissions named.</summary>
    public static byte[] AclFor(short groupPermissions) =>
        [2, 0, 0, 0, .. Entry(1, 6, -1), .. Entry(4, 4, -1), .. Entry(8, groupPermissions, 4242), .. Entry(0x10, 4, -1), .. Entry(0x20, 4, -1)];

    public static bool TrySet(string path, string name, byte[] value) => setxattr(CString(path), CString(name), value, value.Length, 0) == 0;

    public static byte[] Get(string path, string name)
    {
        byte[] value = new byte[1024];
        nint length = getxattr(CString(path), CString(name), value, value.Length);
        return length < 0 ? null : value[..(int)length];
    }

    private static byte[] Entry(short tag, short permissions, int id) =>
        [.. BitConverter.GetBytes(tag), .. BitConverter.GetBytes(permissions), .. BitConverter.GetBytes(id)];

    private static byte[] CString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc")]
    private static extern int setxattr(byte[] path, byte[] name, byte[] value, nint size, int flags);

    [DllImport("libc")]
    private static extern nint getxattr(byte[] path, byte[] name, [Out] byte[] value, nint size);
}

internal sealed class XattrFactAttribute : FactAttribute
{
    public XattrFactAttribute()
    {
        using var folder = new Folder();
        bool works = OperatingSystem.IsLinux()
            && Xattr.TrySet(folder.PathOf("."), "user.probe", [1])
            && Xattr.TrySet(folder.PathOf("."), Xattr.DefaultAcl, Xattr.AclFor(0));
        Skip = works ? null : "Needs Linux, and a temporary folder that has ACLs and extended attributes.";
    }
}
