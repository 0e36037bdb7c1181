// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-entry-sorter.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr size_t RUN_ENTRIES = 1 << 16;

void
Sort(std::vector<Entry>& entries)
{
    std::sort(entries.begin(), entries.end(), [](const Entry& a, const Entry& b) {
        return a.frame != b.frame ? a.frame < b.frame : a.line < b.line;
    });
}

} // namespace

EntrySorter::EntrySorter(EntrySource& source)
{
    std::vector<Entry> entries;
    for (Entry entry{}; source.Read(entry);)
    {
        if (entries.size() == RUN_ENTRIES)
        {
            if (!m_file)
            {
                m_file = Descriptor::OpenTemporary();
            }
            Sort(entries);
            m_file->Write(entries.data(), entries.size() * sizeof(Entry));
            entries.clear();
            Run& run = m_runs.emplace_back();
            run.end = m_runs.size() * RUN_ENTRIES;
            run.begin = run.end - RUN_ENTRIES;
        }
        entries.push_back(entry);
    }
    Sort(entries);
    m_runs.emplace_back().buffer = std::move(entries);
    EntrySorter::Rewind();
}

bool
EntrySorter::Read(Entry& entry)
{
    if (m_heads.empty())
    {
        return false;
    }
    const size_t index = m_heads.top().second;
    m_heads.pop();
    Run& run = m_runs[index];
    entry = run.buffer[run.position++];
    Offer(index);
    return true;
}

void
EntrySorter::Rewind()
{
    m_heads = {};
    for (size_t index = 0; index < m_runs.size(); ++index)
    {
        Run& run = m_runs[index];
        run.next = run.begin;
        run.position = run.begin < run.end ? run.buffer.size() : 0;
        Offer(index);
    }
}

void
EntrySorter::Offer(size_t index)
{
    Run& run = m_runs[index];
    if (m_file && run.position == run.buffer.size() && run.next < run.end)
    {
        const uint64_t share = 1 + RUN_ENTRIES / m_runs.size();
        run.buffer.resize(std::min(share, run.end - run.next));
        const size_t bytes = run.buffer.size() * sizeof(Entry);
        Require(m_file->ReadAt(run.next * sizeof(Entry), run.buffer.data(), bytes) == bytes,
                "a temporary file has lost data");
        run.next += run.buffer.size();
        run.position = 0;
    }
    if (run.position < run.buffer.size())
    {
        m_heads.emplace(run.buffer[run.position].frame, index);
    }
}

} // namespace ns3::irsfd::internal
