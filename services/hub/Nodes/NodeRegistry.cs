using Egret.Contracts;
using Egret.Hub.Storage;

namespace Egret.Hub.Nodes;

/// <summary>All that the hub knows of its nodes. It reads no clock and does no I/O: the journal keeps it.</summary>
internal sealed class NodeRegistry
{
    public const int MostViews = 8;
    public const int MostSeries = 32;
    public const int MostIds = 1024;
    public const int MostUnsaved = 10_000;

    private readonly Lock gate = new();
    private readonly Dictionary<string, StoredNode> members = [];
    private readonly List<NodeEvent> unsaved = [];
    private long listeningSinceUs;

    /// <summary>Rises when a view is added or changed.</summary>
    public long ViewsVersion { get; private set; }

    public bool HasRoomForEvents => unsaved.Count < MostUnsaved;

    /// <summary>Notes a sign of life. Returns why the sender cannot be taken, if so.</summary>
    /// <param name="view">Null if the message shows no camera.</param>
    public string? Admit(string node, string? view, long nowUs, int mostNodes)
    {
        lock (gate)
        {
            if (members.Count >= mostNodes && !members.ContainsKey(SafeNames.IdOf(node)))
                return $"the hub has {mostNodes} nodes, which is hub.max_nodes";
            var member = MemberOf(node);
            (member.Node.HeardUs, member.Node.Silent) = (nowUs, false);
            return view is not null && ViewOf(member, view) is null ? $"a node may have {MostViews} views" : null;
        }
    }

    public bool HasSeen(string node, long id)
    {
        lock (gate)
            return members.GetValueOrDefault(SafeNames.IdOf(node))?.Ids.Contains(id) == true;
    }

    /// <summary>Takes in a message that is in the journal.</summary>
    public void Apply(Entry entry)
    {
        lock (gate)
        {
            var member = MemberOf(entry.Node);
            member.Node.HeardUs = Math.Max(member.Node.HeardUs, entry.HeardUs);
            member.Node.Silent = false;
            if (entry.Id != 0)
                member.Ids.Add(entry.Id);
            if (member.Ids.Count > MostIds)
                member.Ids.RemoveAt(0);
            if (entry.Publishers.Count > 0)
            {
                member.Publishers.Clear();
                member.Publishers.Add(entry.Publishers);
            }

            if (entry.Event is { } told)
                Note(member.Node, told);
            else if (!entry.Jpeg.IsEmpty && ViewOf(member, entry.View) is { } view)
                Note(member, view, entry);
        }
    }

    /// <summary>Notes that an outpost reports the objects in a view.</summary>
    public void MarkTracked(string node, string view)
    {
        lock (gate)
        {
            if (ViewOf(MemberOf(node), view) is { Tracked: false } known)
                (known.Tracked, ViewsVersion) = (true, ViewsVersion + 1);
        }
    }

    /// <summary>Returns the nodes that have now become silent. The time that the hub was away does not count.</summary>
    public List<string> MarkSilent(long nowUs, long patienceUs)
    {
        lock (gate)
        {
            var fallen = members.Values.Select(member => member.Node)
                .Where(node => !node.Silent && nowUs - Math.Max(node.HeardUs, listeningSinceUs) > patienceUs).ToList();
            fallen.ForEach(node => node.Silent = true);
            return fallen.ConvertAll(node => node.Name);
        }
    }

    public List<EdgeNode> List()
    {
        lock (gate)
            return [.. members.Values.Select(member => member.Node.Clone()).OrderBy(node => node.Id, StringComparer.Ordinal)];
    }

    /// <summary>Null for a view that no node has.</summary>
    public (bool Silent, string? File)? StateOf(string view)
    {
        lock (gate)
        {
            return members.Values.FirstOrDefault(member => member.Node.Views.Any(each => each.Id == view)) is { } owner
                ? (owner.Node.Silent, owner.Files.GetValueOrDefault(view))
                : null;
        }
    }

    public List<string> Publishers()
    {
        lock (gate)
            return [.. members.Values.SelectMany(member => member.Publishers)];
    }

    public List<NodeEvent> Unsaved(int most)
    {
        lock (gate)
            return [.. unsaved.Take(most)];
    }

    public void MarkSaved(List<NodeEvent> saved)
    {
        var done = saved.ToHashSet(ReferenceEqualityComparer.Instance);
        lock (gate)
            unsaved.RemoveAll(done.Contains);
    }

    /// <summary>Takes up the views that the database has, as after another replica was the hub.</summary>
    public void Adopt(IEnumerable<EdgeNode> nodes)
    {
        lock (gate)
        {
            foreach (var node in nodes)
            {
                foreach (var view in node.Views)
                    ViewOf(MemberOf(node.Name), view.Name)?.Tracked |= view.Tracked;
            }
        }
    }

    public void Forget(string node)
    {
        lock (gate)
        {
            members.Remove(node);
            unsaved.RemoveAll(told => told.Node == node);
        }
    }

    public Snapshot Save()
    {
        lock (gate)
            return new() { Nodes = { members.Values.Select(member => member.Clone()) }, Unsaved = { unsaved } };
    }

    public void Restore(Snapshot snapshot, long nowUs)
    {
        lock (gate)
        {
            members.Clear();
            foreach (var stored in snapshot.Nodes)
                members[stored.Node.Id] = stored;
            unsaved.Clear();
            unsaved.AddRange(snapshot.Unsaved);
            (listeningSinceUs, ViewsVersion) = (nowUs, ViewsVersion + 1);
        }
    }

    private static void Note(StoredNode node, NodeView view, Entry picture)
    {
        view.PictureUs = picture.TimeUs;
        if (picture.File is "")
            node.Files.Remove(view.Id);
        else
            node.Files[view.Id] = picture.File;
    }

    private void Note(EdgeNode node, NodeEvent told)
    {
        unsaved.Add(told);
        if (told.Series is "")
            return;
        if (node.Latest.FirstOrDefault(each => each.Series == told.Series) is { } earlier)
        {
            if (told.TimeUs >= earlier.TimeUs)
                node.Latest[node.Latest.IndexOf(earlier)] = told;
        }
        else if (node.Latest.Count < MostSeries)
        {
            node.Latest.Add(told);
        }
        else
        {
            // It is kept as a plain event, and gets no plot, topic or metric.
            told.Series = "";
            told.ClearValue();
        }
    }

    private StoredNode MemberOf(string name)
    {
        var id = SafeNames.IdOf(name);
        return members.TryGetValue(id, out var member)
            ? member
            : members[id] = new() { Node = new() { Id = id, Name = name } };
    }

    private NodeView? ViewOf(StoredNode member, string name)
    {
        var (id, views) = (SafeNames.IdOf(member.Node.Name, name), member.Node.Views);
        if (views.FirstOrDefault(view => view.Id == id) is { } known)
            return known;
        if (views.Count == MostViews)
            return null;
        views.Add(new NodeView { Id = id, Name = name });
        ViewsVersion++;
        return views[^1];
    }
}
