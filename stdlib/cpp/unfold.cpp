#include "hooks.hpp"
#include "packing.hpp"
#include "sequence.hpp"
#include "sort.hpp"
#include "unfold.hpp"

namespace ordlog {

class Unfolding {
 public:
  ORDLOG_COLD Unfolding(const Pool& pool, std::size_t count) : pool_(pool), lists_(new List[count]), count_(count) {}
  ORDLOG_COLD ~Unfolding() { delete[] lists_; }
  Unfolding(const Unfolding&) = delete;
  Unfolding& operator=(const Unfolding&) = delete;

  ORDLOG_COLD void run(const plan::Plan& plan, const std::size_t* relations, Rows* tables) {
    for (std::size_t index = 0; index < count_; ++index) {
      lists_[index].fill(relations[index], plan::at(plan.relations, relations[index]), tables[index]);
    }
    for (List* list = lists_; list != lists_ + count_; ++list) {
      for (Group& group : list->groups) visit({0, list, &group});
    }
    number();
  }

 private:
  static constexpr std::uint32_t NONE = ~0u;
  static constexpr std::size_t MOST_ENTRIES = ABSENT.bits - Value::TERMS;

  // The rows of a relation with equal arguments.
  struct Group {
    // The latest of them; `List::earlier` leads to the others.
    std::uint32_t row;
    bool is_open;
    // The names of its entries, or 0 until the group is unfolded.
    std::uint32_t first, last;
  };

  struct List {
    std::size_t number;
    const plan::Relation* relation;
    Rows* folded;
    Array<std::uint32_t> earlier;
    Numbering* arguments = nullptr;
    Array<Group> groups;
    // In place of a reference, an entry holds a name: a term's bits with a position in `owners_`.
    Rows entries;
    Sequence sequence;

    ORDLOG_COLD ~List() { delete arguments; }

    ORDLOG_COLD void fill(std::size_t position, const plan::Relation& given, Rows& rows) {
      number = position, relation = &given, folded = &rows, entries.width = rows.width;
      const std::size_t start = given.partition + given.key.size();
      arguments = new Numbering(rows.width - start);
      for (std::uint32_t row = 0; row < rows.size(); ++row) {
        const std::size_t group = arguments->number(rows.row(row) + start);
        if (group == groups.size()) groups.push_back({NONE, false, 0, 0});
        earlier.push_back(std::exchange(groups[group].row, row));
      }
    }
  };

  struct Target {
    std::size_t site;
    List* list;
    Group* group;
  };

  // A group whose references are being followed. The site is that of the one followed last.
  struct Visit : Target {
    std::uint32_t row, column;
  };

  struct Owner {
    std::uint32_t list, entry;
  };

  // A column with a reference, and the entries that it can name.
  struct Choice {
    std::size_t column;
    const Group* group;
  };

  ORDLOG_COLD Target target(Value reference) const {
    const Parts parts = pool_.parts(reference);
    const auto site = static_cast<std::size_t>(parts[0].as_small());
    for (List* list = lists_; list != lists_ + count_; ++list) {
      if (list->number != static_cast<std::size_t>(parts[1].as_small())) continue;
      const std::size_t group = list->arguments->find(parts.first + 2);
      if (group != Numbering::NONE) return {site, list, &list->groups[group]};
    }
    fail_at(site, {"this row number belongs to no entry"});
  }

  // Unfolds a group, after all that it refers to.
  ORDLOG_COLD void visit(const Target& start) {
    for (enter(start); !path_.empty();) {
      Visit& top = path_.back();
      if (top.row == NONE) {
        expand(*top.list, *top.group);
        path_.pop_back();
      } else if (top.column == top.list->folded->width) {
        top.row = top.list->earlier[top.row];
        top.column = 0;
      } else if (const Value cell = top.list->folded->row(top.row)[top.column++]; cell.is_term()) {
        const Target next = target(cell);
        top.site = next.site;
        enter(next);
      }
    }
  }

  ORDLOG_COLD void enter(const Target& entered) {
    if (entered.group->is_open) {
      // The first rule on the cycle takes the blame, wherever the search came in.
      const Visit* blamed = &path_.back();
      for (const Visit* step = blamed; step->group != entered.group;) {
        if ((--step)->site < blamed->site) blamed = step;
      }
      fail_at(blamed->site, {"an entry of ", blamed->list->relation->name, " derives itself, so its list has no end"});
    }
    if (entered.group->first != 0) return;
    entered.group->is_open = true;
    path_.push_back({entered, entered.group->row, 0});
  }

  ORDLOG_COLD void expand(List& list, Group& group) {
    const plan::Relation& relation = *list.relation;
    const std::uint32_t first = next_name();
    std::size_t blamed = Fault::NO_SITE;
    best_.clear();
    for (std::uint32_t row = group.row; row != NONE; row = list.earlier[row]) {
      entry_.clear();
      entry_.append(list.folded->row(row), relation.width);
      choices_.clear();
      for (std::size_t column = 0; column < relation.width; ++column) {
        if (!entry_[column].is_term()) continue;
        const Target named = target(entry_[column]);
        entry_[column].bits = named.group->first;
        blamed = named.site;
        choices_.push_back({column, named.group});
      }
      do {
        if (!relation.first_only) {
          add(list, entry_.data(), blamed);
        } else if (best_.empty() || compare(relation, entry_.data(), best_.data()) < 0) {
          best_.clear();
          best_.append(entry_.data(), relation.width);
        }
      } while (choose_next());
    }
    if (relation.first_only) add(list, best_.data(), blamed);
    group = {NONE, false, first, next_name() - 1};
  }

  ORDLOG_COLD bool choose_next() {
    for (const Choice& choice : choices_) {
      std::uint32_t& name = entry_[choice.column].bits;
      if (name++ != choice.group->last) return true;
      name = choice.group->first;
    }
    return false;
  }

  ORDLOG_COLD void add(List& list, const Value* entry, std::size_t site) {
    const plan::Relation& relation = *list.relation;
    if (owners_.size() == MOST_ENTRIES)
      fail_at(site, {relation.name, " has more than ", decimal(MOST_ENTRIES), " entries"});
    try {
      if (owners_.size() % 1024 == 1023) pool_.budget().grow(1024 * (relation.width * 4 + 40));
    } catch (Fault& fault) {
      fault.in_rule(relation.name, site);
      throw;
    }
    if (!list.sequence.insert([&](std::size_t other) { return compare(relation, entry, list.entries.row(other)); }))
      return;
    owners_.push_back(
        {static_cast<std::uint32_t>(&list - lists_), static_cast<std::uint32_t>(list.sequence.count() - 1)});
    list.entries.push(entry);
  }

  std::uint32_t next_name() const { return Value::TERMS + static_cast<std::uint32_t>(owners_.size()); }

  // Keys that agree so far come from one rule, so two names in one column are of one list.
  ORDLOG_NOINLINE int compare(const plan::Relation& relation, const Value* left, const Value* right) const {
    std::size_t column = 0;
    while (column < relation.width && left[column] == right[column]) ++column;
    if (column == relation.width) return 0;
    const bool descending = descends(relation, column);
    if (!left[column].is_term() || !right[column].is_term())
      return compare_cells(pool_, left[column], right[column], descending);
    const Owner one = owners_[left[column].bits - Value::TERMS], other = owners_[right[column].bits - Value::TERMS];
    const bool precedes =
        one.list != other.list ? one.list < other.list : lists_[one.list].sequence.precedes(one.entry, other.entry);
    return precedes != descending ? -1 : 1;
  }

  // Puts each list's entries in the place of its rows, in order and with row numbers for names.
  ORDLOG_COLD void number() {
    Array<std::uint32_t> order, numbers;
    Array<std::size_t> starts;
    for (List* list = lists_; list != lists_ + count_; ++list) {
      pool_.budget().grow(list->entries.values.size() * 4);
      order.clear();
      list->sequence.in_order(order);
      list->folded->values.clear();
      starts.push_back(numbers.size());
      std::uint32_t *const own = numbers.extend(order.size()), before = 0;
      for (const std::uint32_t entry : order) {
        own[entry] = ++before;
        list->folded->push(list->entries.row(entry));
      }
    }
    for (List* list = lists_; list != lists_ + count_; ++list) {
      for (Value& cell : list->folded->values) {
        if (!cell.is_term()) continue;
        const Owner owner = owners_[cell.bits - Value::TERMS];
        cell = small(static_cast<std::int32_t>(numbers[starts[owner.list] + owner.entry]));
      }
    }
  }

  const Pool& pool_;
  List* lists_;
  std::size_t count_;
  // The list of each entry, and its position there.
  Array<Owner> owners_;
  Array<Visit> path_;
  Array<Choice> choices_;
  Array<Value> entry_, best_;
};

ORDLOG_API ORDLOG_COLD void unfold(const Pool& pool, const plan::Plan& plan, const std::size_t* relations,
                                   std::size_t count, Rows* tables) {
  Unfolding(pool, count).run(plan, relations, tables);
}

ORDLOG_API ORDLOG_COLD Value builtin::reference(const Pool& pool, std::size_t site,
                                                std::initializer_list<Value> target) {
  Array<Value> parts;
  parts.push_back(small(static_cast<std::int32_t>(site)));
  parts.append(target.begin(), target.size());
  return pool.term(parts.data(), parts.size());
}

ORDLOG_API void with_unfolding(Hooks& hooks) { hooks.unfold = unfold; }

}  // namespace ordlog
