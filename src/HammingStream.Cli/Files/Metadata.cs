using System.Runtime.Versioning;
using System.Security.AccessControl;
using HammingStream.Cli.Platform;
using Microsoft.Win32.SafeHandles;

namespace HammingStream.Cli.Files;

/// <summary>Gives an output its input's time, owner and permissions. At no moment can more people read it than the input.</summary>
internal static class Metadata
{
    private const UnixFileMode OwnerReadWrite = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode GroupBits = UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.GroupExecute;

    /// <summary>Creates a file that is fit to hold the input's data until <see cref="Copy"/> is called.</summary>
    public static FileStream CreateFile(string path, Input input, bool isReplacement)
    {
        if (OperatingSystem.IsWindows() && isReplacement)
        {
            return CreateWithAclOf(input.RegularFile!, path);
        }

        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Delete,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows() && input.RegularFile is not null)
        {
            options.UnixCreateMode = OwnerReadWrite;
        }

        return new FileStream(path, options);
    }

    /// <param name="input">Nothing is copied unless it is a regular file.</param>
    /// <param name="to">The output.</param>
    /// <param name="isReplacement">Whether the output takes the input's place.</param>
    public static void Copy(Input input, SafeFileHandle to, bool isReplacement)
    {
        if (input.RegularFile is not { SafeFileHandle: var from })
        {
            return;
        }

        try
        {
            File.SetLastWriteTimeUtc(to, input.LastWriteTime);
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(to, CopyOwner(input.Status!.Owner!, to, File.GetUnixFileMode(from)));
            }
        }
        catch (UnauthorizedAccessException)
        {
            // Some file systems, such as FAT, have no permissions to set. The data is no worse for it.
        }
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateWithAclOf(FileStream model, string path)
    {
        const AccessControlSections Acl = AccessControlSections.Access;
        var security = new FileSecurity();
        security.SetSecurityDescriptorBinaryForm(model.GetAccessControl().GetSecurityDescriptorBinaryForm(), Acl);
        const FileSystemRights Rights = FileSystemRights.Read | FileSystemRights.Write;
        return new FileInfo(path).Create(FileMode.CreateNew, Rights, FileShare.Delete, bufferSize: 1, FileOptions.None, security);
    }

    /// <summary>Returns the permissions that are safe with the owner and group that the file could be given.</summary>
    private static UnixFileMode CopyOwner(FileOwner owner, SafeFileHandle to, UnixFileMode mode)
    {
        if (!Unix.TrySetOwner(to, uint.MaxValue, owner.Group))
        {
            // Another group gets no more than everyone else had.
            mode &= ~(GroupBits | UnixFileMode.SetGroup) | ((UnixFileMode)((int)mode << 3) & GroupBits);
        }

        return Unix.TrySetOwner(to, owner.User, uint.MaxValue) ? mode : mode & ~UnixFileMode.SetUser;
    }
}
