using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using AsyncIO;
using NetMQ.Sockets;

namespace Egret.ImageZmq;

/// <summary>
/// NetMQ throws on its own I/O thread when a handshake or a command is malformed, so a few stray bytes would end the process.
/// It has no hook there. This stands in for the thread's queue of completions, runs NetMQ's loop inside a catch, and hands it
/// one completion at a time, so that it knows whose connection to drop. It relies on private names of the pinned version:
/// with others, <see cref="Install"/> throws, and so does its test.
/// </summary>
public static class IoGuard
{
    private const BindingFlags Any = BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Lazy<bool> Installed = new(GuardThreads);
    private static long _dropped;

    /// <summary>Connections that were ended for breaking ZeroMQ's own protocol in such a way.</summary>
    public static long Dropped => Volatile.Read(ref _dropped);

    /// <summary>Call before any socket binds or connects. Further calls do nothing.</summary>
    public static void Install() => _ = Installed.Value;

    private static bool GuardThreads()
    {
        // The threads start with the first socket.
        new PairSocket().Dispose();
        var context = Known(typeof(NetMQ.NetMQConfig).GetField("s_ctx", Any)).GetValue(null);
        var threads = Known(Type.GetType("NetMQ.Core.Ctx, NetMQ")?.GetField("m_ioThreads", Any));
        var proactorOf = Known(Type.GetType("NetMQ.Core.IOThread, NetMQ")?.GetField("m_proactor", Any));
        var port = Known(Type.GetType("NetMQ.Core.Utils.Proactor, NetMQ")?.GetField("m_completionPort", Any));
        var loop = Known(Type.GetType("NetMQ.Core.Utils.Proactor, NetMQ")?.GetMethod("Loop", Any));
        var events = Known(Type.GetType("NetMQ.Core.Utils.Proactor+Item, NetMQ")?.GetProperty("ProactorEvents", Any));
        var handler = Known(Type.GetType("NetMQ.Core.IOObject, NetMQ")?.GetField("m_handler", Any));
        var fail = Known(Type.GetType("NetMQ.Core.Transports.StreamEngine, NetMQ")?.GetMethod("Error", Any));

        void Drop(object item)
        {
            Interlocked.Increment(ref _dropped);
            if (handler.GetValue(events.GetValue(item)) is { } engine && fail.DeclaringType!.IsInstanceOfType(engine))
                fail.Invoke(engine, null);
        }

        foreach (var thread in (System.Collections.IEnumerable)threads.GetValue(context)!)
        {
            var proactor = proactorOf.GetValue(thread);
            var own = (CompletionPort)port.GetValue(proactor)!;
            port.SetValue(proactor, new GuardedPort(own, loop.CreateDelegate<Action>(proactor), Drop));
        }

        return true;
    }

    private static T Known<T>([NotNull] T? member)
        where T : MemberInfo => member ?? throw new NotSupportedException("IoGuard does not know this version of NetMQ.");

    private sealed class GuardedPort(CompletionPort inner, Action loop, Action<object> drop) : CompletionPort
    {
        private bool isInside;
        private CompletionStatus? inHand;

        public override bool GetMultipleQueuedCompletionStatus(
            int timeout, CompletionStatus[] completionStatuses, out int removed)
        {
            removed = 0;
            if (!isInside)
            {
                isInside = true;
                RunGuarded();
                return false;
            }

            inHand = null;
            if (!inner.GetQueuedCompletionStatus(timeout, out completionStatuses[0]))
                return false;
            (inHand, removed) = (completionStatuses[0], 1);
            return true;
        }

        public override bool GetQueuedCompletionStatus(int timeout, out CompletionStatus completionStatus) =>
            inner.GetQueuedCompletionStatus(timeout, out completionStatus);

        public override void AssociateSocket(AsyncSocket socket, object state) => inner.AssociateSocket(socket, state);

        public override void Signal(object state) => inner.Signal(state);

        public override void Dispose() => inner.Dispose();

        private void RunGuarded()
        {
            for (CompletionStatus? failed = null; ;)
            {
                try
                {
                    // A signal stands for a queue of commands, of which the rest are still to be done.
                    if (failed is { OperationType: OperationType.Signal } signal)
                        inner.Signal(signal.State);
                    else if (failed is { State: { } item })
                        drop(item);
                    loop();
                    return;
                }
                catch (Exception)
                {
                    (failed, inHand) = (inHand, null);
                }
            }
        }
    }
}
