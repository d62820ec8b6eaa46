using System.Diagnostics;

namespace HammingStream.Streams;

/// <summary>Gets the outcome of a task in a synchronous call.</summary>
internal static class Completed
{
    /// <summary>For a method called with <c>sync: true</c>, which uses blocking I/O and so has already finished.</summary>
    public static void Observe(ValueTask task)
    {
        Debug.Assert(task.IsCompleted, "A synchronous call awaited something.");
        task.GetAwaiter().GetResult();
    }

    /// <inheritdoc cref="Observe(ValueTask)"/>
    public static T Observe<T>(ValueTask<T> task)
    {
        Debug.Assert(task.IsCompleted, "A synchronous call awaited something.");
        return task.GetAwaiter().GetResult();
    }

    /// <summary>For pipes, which have no blocking calls.</summary>
    public static void WaitFor(ValueTask task)
    {
        if (task.IsCompleted)
        {
            task.GetAwaiter().GetResult();
        }
        else
        {
            task.AsTask().GetAwaiter().GetResult();
        }
    }

    /// <inheritdoc cref="WaitFor(ValueTask)"/>
    public static T WaitFor<T>(ValueTask<T> task) => task.IsCompleted ? task.GetAwaiter().GetResult() : task.AsTask().GetAwaiter().GetResult();
}
