namespace CopyNumber;

internal static class InOrder
{
    /// <summary>Works on up to one item a thread, reads no further ahead than that, and yields the results in order.</summary>
    public static IEnumerable<TOut> Map<TIn, TOut>(IEnumerable<TIn> items, int threads, Func<TIn, TOut> work)
    {
        var running = new Queue<Task<TOut>>();
        foreach (TIn item in items)
        {
            running.Enqueue(threads == 1 ? Task.FromResult(work(item)) : Task.Run(() => work(item)));
            if (running.Count == threads)
                yield return running.Dequeue().GetAwaiter().GetResult();
        }

        while (running.Count > 0)
            yield return running.Dequeue().GetAwaiter().GetResult();
    }
}
