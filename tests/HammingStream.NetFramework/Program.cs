using System;
using System.Linq;
using System.Reflection;
using System.Threading.Tasks;

namespace HammingStream.NetFramework
{
    /// <summary>Runs each public method of the classes of checks, and fails if any throws or hangs.</summary>
    internal static class Program
    {
        private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

        private static int Main()
        {
            Type[] classes = { typeof(FileChecks), typeof(OptionChecks), typeof(ConnectionChecks), typeof(LinkChecks), typeof(PortChecks) };
            MethodInfo[] checks = classes.SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static)).ToArray();
            int passed = checks.Count(Passes);
            Console.WriteLine($"{passed} passed, {checks.Length - passed} failed");
            return passed == checks.Length ? 0 : 1;
        }

        private static bool Passes(MethodInfo check)
        {
            try
            {
                Task running = Task.Run(() => check.Invoke(null, null) as Task ?? Task.CompletedTask);
                Check.That(running.Wait(Patience), "it ends in time");
                return true;
            }
            catch (Exception exception)
            {
                Console.WriteLine($"Failed {check.Name}: {exception}");
                return false;
            }
        }
    }
}
