// What a program needs to live inside another one. A library header holds this after the runtime.
namespace ordlog::embedding {

// Any integer or floating-point number, as an argument.
class Number {
 public:
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  Number(Integer integer) : number_(ordlog::Number::from_integer(static_cast<std::int64_t>(integer))) {
    if (std::is_unsigned_v<Integer> && number_.integer < 0) fail({"the number is too large for 64 bits with a sign"});
  }
  Number(double real) {
    if (!__builtin_isfinite(real)) fail({"the number is not finite"});
    number_ = ordlog::Number::from_double(real);
  }

 private:
  friend class Instance;
  ordlog::Number number_;
};

// One cell of a result. It is valid for as long as its program.
class Value {
 public:
  Value(const Pool& pool, ordlog::Value value) : pool_(&pool), value_(value) {}

  bool is_string() const { return value_.is_string(); }
  bool is_number() const { return !is_string(); }
  bool is_integer() const { return is_number() && pool_->as_number(value_).is_integer; }

  // These throw a Fault if the value is of another kind.
  std::string_view as_string() const { return pool_->text(require(is_string(), "a string")); }
  std::int64_t as_integer() const { return pool_->as_number(require(is_integer(), "an integer")).integer; }
  double as_double() const { return pool_->as_number(require(is_number(), "a number")).to_double(); }

  // As a program prints it.
  std::string to_string() const { return std::string(std::string_view(pool_->printed(value_))); }
  friend std::ostream& operator<<(std::ostream& stream, const Value& value) { return stream << value.to_string(); }

 private:
  ordlog::Value require(bool holds, std::string_view kind) const {
    if (!holds) fail({pool_->show(value_), " is not ", kind});
    return value_;
  }

  const Pool* pool_;
  ordlog::Value value_;
};

// A view of the rows of a result, in order. It is valid until its program runs again.
template <std::size_t ARITY>
class Rows {
 public:
  using Row = std::array<Value, ARITY>;

  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Row;
    using reference = Row;
    using pointer = void;
    using difference_type = std::ptrdiff_t;

    Iterator(const Pool& pool, const ordlog::Rows& rows, std::size_t index)
        : pool_(&pool), rows_(&rows), index_(index) {}

    Row operator*() const { return cells(std::make_index_sequence<ARITY>()); }
    Iterator& operator++() { return ++index_, *this; }
    Iterator operator++(int) { return {*pool_, *rows_, index_++}; }
    bool operator==(const Iterator& other) const { return index_ == other.index_; }
    bool operator!=(const Iterator& other) const { return index_ != other.index_; }

   private:
    template <std::size_t... COLUMNS>
    Row cells(std::index_sequence<COLUMNS...>) const {
      return {{Value(*pool_, rows_->row(index_)[rows_->width - ARITY + COLUMNS])...}};
    }

    const Pool* pool_;
    const ordlog::Rows* rows_;
    std::size_t index_;
  };

  Rows(const Pool& pool, const ordlog::Rows& rows) : pool_(&pool), rows_(&rows) {}

  std::size_t size() const { return rows_->size(); }
  bool empty() const { return rows_->empty(); }
  Iterator begin() const { return {*pool_, *rows_, 0}; }
  Iterator end() const { return {*pool_, *rows_, size()}; }

 private:
  const Pool* pool_;
  const ordlog::Rows* rows_;
};

// The untyped base of a library's `Program`. Inputs and outputs go by their positions in the plan.
class Instance {
 public:
  // Computes all results afresh, from everything given so far.
  void run() {
    has_run_ = false;
    engine_->evaluate();
    has_run_ = true;
  }

  // Writes what `ordlog run` would print.
  void output(std::ostream& stream) const {
    const auto write = [&](std::string_view bytes) {
      if (!stream.write(bytes.data(), static_cast<std::streamsize>(bytes.size()))) fail({"cannot write to the stream"});
    };
    results().print(write);
  }

 protected:
  explicit Instance(const plan::Plan& plan) : engine_(std::make_unique<Engine>(plan)) {
    for (std::size_t input = 0; input < plan.inputs.size(); ++input) engine_->give(input);
  }

  ordlog::Value number(Number given) const { return engine_->pool().number(given.number_); }
  ordlog::Value optional_number(std::optional<Number> given) const { return given ? number(*given) : string("nil"); }
  ordlog::Value string(std::string_view text) const {
    if (!reading::is_utf8(text)) fail({"the string is not UTF-8"});
    return engine_->pool().string(text);
  }

  void add(std::size_t input, std::initializer_list<ordlog::Value> row) { engine_->add_row(input, row.begin()); }
  void set(std::string_view parameter, ordlog::Value value) {
    engine_->set_parameter(parameter, engine_->pool().printed(value));
  }
  template <std::size_t ARITY>
  Rows<ARITY> get(std::size_t result) const {
    return {engine_->pool(), results().rows(result)};
  }

 private:
  const Engine& results() const {
    if (!has_run_) fail(Cause::Usage, {"there are no results until a run has succeeded"});
    return *engine_;
  }

  // On the heap, so that a program can be moved.
  std::unique_ptr<Engine> engine_;
  bool has_run_ = false;
};

}  // namespace ordlog::embedding
