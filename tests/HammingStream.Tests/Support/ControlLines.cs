namespace HammingStream.Tests;

/// <summary>DTR and RTS for pseudo-terminals, which have none. See Data/control-lines.c.</summary>
internal static class ControlLines
{
    /// <summary>Builds the library in a folder, and returns the setting of the environment that preloads it.</summary>
    public static async Task<string> BuildAsync(Folder folder)
    {
        string library = folder.PathOf("control-lines.so");
        string source = Path.Join(AppContext.BaseDirectory, "Data", "control-lines.c");
        Assert.Equal(new Exit(0, "", ""), await folder.RunAsync("cc", "-shared", "-fPIC", "-Wall", "-Werror", "-o", library, source));
        return $"LD_PRELOAD={library}";
    }
}
