using HammingStream.Fuzz;
using SharpFuzz;

if (args is ["seeds", string folder])
{
    for (int seed = 0; seed < 32; seed++)
    {
        File.WriteAllBytes(Path.Join(folder, $"{seed}"), FuzzCase.RandomScript(seed));
    }
}
else if (args is ["replay", string file])
{
    FuzzCase.Run(File.ReadAllBytes(file));
}
else
{
    Fuzzer.OutOfProcess.Run(stream =>
    {
        using var script = new MemoryStream();
        stream.CopyTo(script);
        FuzzCase.Run(script.ToArray());
    });
}
