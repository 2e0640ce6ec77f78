// The partial balances that an exact search remembers.
#pragma once

#include <cstring>
#include <memory>

#include "search/loads.hpp"

namespace taktline {

using NodeId = std::uint32_t;
constexpr NodeId no_node = UINT32_MAX;

// The set of unassigned tasks follows each node in memory.
struct Node {
    Progress progress;
    NodeId parent;
    std::uint16_t type;
    std::uint8_t rounds; // of enumeration so far, up to a limit
    bool closed;         // fully expanded, or replaced by a better way to the same tasks

    Word* left() { return reinterpret_cast<Word*>(this + 1); }
};

// Nodes live in chunks and the index in shards, so that growth never stalls the search for long.
// A hash only says where to look: sets are always compared in full.
class StateTable {
  public:
    explicit StateTable(int words)
        : words_(words), stride_(sizeof(Node) / sizeof(Word) + words),
          chunk_bits_(std::max(4, 15 - int(std::bit_width(stride_)))), shards_(shard_count) {}

    Node& operator[](NodeId id) {
        assert(id <= size_);
        Word* chunk = chunks_[id >> chunk_bits_].get();
        return *reinterpret_cast<Node*>(chunk + (id & ((1u << chunk_bits_) - 1)) * stride_);
    }
    NodeId size() const { return size_; }
    std::size_t bytes() const { return bytes_; }

    NodeId push(const Node& node, const Word* left) {
        if (size_ >> chunk_bits_ == chunks_.size()) {
            chunks_.emplace_back(new Word[stride_ << chunk_bits_]);
            bytes_ += sizeof(Word) * stride_ << chunk_bits_;
        }
        Node& stored = (*this)[size_] = node;
        std::copy_n(left, words_, stored.left());
        return size_++;
    }
    void pop() {
        assert(size_ > 0);
        --size_;
    }

    struct Entry {
        std::uint32_t hash = 0;
        NodeId node = no_node;
    };

    void prefetch(std::uint64_t key) const {
        const auto& entries = shards_[key >> shard_shift].entries;
        __builtin_prefetch(&entries[std::uint32_t(key) & (entries.size() - 1)]);
    }

    // The entry of the node with these tasks for which `same` holds, or else a free entry.
    template <class Same> Entry& find(std::uint64_t key, const Word* left, Same same) {
        auto& entries = shards_[key >> shard_shift].entries;
        for (std::size_t slot = std::uint32_t(key);; ++slot) {
            Entry& entry = entries[slot & (entries.size() - 1)];
            if (entry.node == no_node)
                return entry;
            if (entry.hash == std::uint32_t(key)) {
                Node& node = (*this)[entry.node];
                Word differences = 0;
                for (int w = 0; w < words_; ++w)
                    differences |= left[w] ^ node.left()[w];
                if (!differences && same(node))
                    return entry;
            }
        }
    }

    // Points an entry from `find` at a node. Entries are invalid afterwards.
    void remember(Entry& entry, std::uint64_t key, NodeId node) {
        Shard& shard = shards_[key >> shard_shift];
        shard.size += entry.node == no_node;
        entry = {std::uint32_t(key), node};
        if (3 * shard.size <= 2 * shard.entries.size())
            return;
        std::vector<Entry> grown(2 * shard.entries.size());
        for (const Entry& old : shard.entries) {
            if (old.node == no_node)
                continue;
            std::size_t slot = old.hash;
            while (grown[slot & (grown.size() - 1)].node != no_node)
                ++slot;
            grown[slot & (grown.size() - 1)] = old;
        }
        bytes_ += sizeof(Entry) * shard.entries.size();
        shard.entries.swap(grown);
    }

  private:
    static constexpr int shard_count = 256;
    static constexpr int shard_shift = 56;

    struct Shard {
        std::vector<Entry> entries = std::vector<Entry>(8);
        std::size_t size = 0;
    };

    int words_;
    std::size_t stride_;
    int chunk_bits_;
    std::vector<std::unique_ptr<Word[]>> chunks_;
    std::vector<Shard> shards_;
    NodeId size_ = 0;
    std::size_t bytes_ = 0;
};

} // namespace taktline
