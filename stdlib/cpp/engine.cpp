#include "constants.hpp"
#include "engine.hpp"

#include <cstdio>
#include <signal.h>

namespace ordlog {

ORDLOG_API ORDLOG_COLD Engine::Engine(const plan::Plan& plan) : plan_(plan) {
  for (const auto set_hooks : plan.parts) set_hooks(hooks_);
  given_.reset(plan.inputs.size());
  tables_ = new Tables(plan, pool_);
}

ORDLOG_API ORDLOG_COLD Engine::~Engine() { delete tables_; }

ORDLOG_API Rows& Engine::give(std::size_t input) {
  given_[input].present = true;
  given_[input].rows.width = plan::at(plan_.relations, plan::at(plan_.inputs, input).relation).width;
  return given_[input].rows;
}

ORDLOG_API ORDLOG_COLD void Engine::add_row(std::size_t input, const Value* row) {
  Rows& rows = give(input);
  const bool numbered = plan::at(plan_.inputs, input).numbered;
  if (numbered) rows.values.push_back(pool_.integer(static_cast<std::int64_t>(rows.size()) + 1));
  rows.values.append(row, rows.width - numbered);
}

ORDLOG_API ORDLOG_COLD void Engine::set_parameter(std::string_view name, std::string_view text) {
  options.settings.push_back({pool_.text(pool_.string(name)), pool_.text(pool_.string(text))});
}

ORDLOG_API ORDLOG_COLD void Engine::evaluate() {
  pool_.budget().set_limit(options.max_memory);
  options.check(plan_);
  // A wrong setting is refused before any work, even if no result needs it.
  for (const plan::Facts& facts : plan_.facts) {
    Rows unused(2);
    if (const std::string_view* setting = options.setting(facts.parameter)) read_facts(pool_, facts, setting, unused);
  }
  if (std::exchange(used_, true)) delete std::exchange(tables_, new Tables(plan_, pool_));
  try {
    Evaluation(*tables_, hooks_, options, given_.begin()).run();
  } catch (Fault& fault) {
    for (Store& store : tables_->stores) store.rows.values.release();
    fault.located(plan_.sites);
    throw;
  }
}

ORDLOG_API const Rows& Engine::rows(std::size_t output) const {
  return tables_->stores[plan::at(plan_.outputs, output).relation].rows;
}

ORDLOG_API ORDLOG_COLD void Engine::write_some(Screen screen, bool writes_files) const {
  if (!screen) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
  }
  const Array<const Rows*> tables = all_rows(*tables_);
  const Results results{pool_, plan_, tables.data()};
  const auto write_all = [&](WriteText text) {
    if (!writes_files || !hooks_.write_files) return print_results(results, screen, text);
    hooks_.write_files(results, options.output_folder, screen, text);
  };
  try {
    hooks_.lend_text ? hooks_.lend_text(results, write_all) : write_all({});
  } catch (Fault& fault) {
    fault.located(plan_.sites);
    throw;
  }
}

ORDLOG_API ORDLOG_COLD int run_main(const plan::Plan& plan, int count, const char* const* arguments) {
  try {
    // It is never destroyed, since the system takes its memory back quicker than we could.
    static Engine& engine = *new Engine(plan);
    engine.options = Options::parse(count, arguments);
    if (engine.options.help) {
      std::fputs(help_text(count > 0 ? arguments[0] : "", plan.inputs, plan.facts).c_str(), stdout);
      return 0;
    }
    engine.evaluate();
    engine.write(Screen());
    return 0;
  } catch (const Fault& fault) {
    return fault.report();
  } catch (const std::bad_alloc&) {
    tell({"error: the system has no memory left\n"});
    return 1;
  }
}

}  // namespace ordlog
