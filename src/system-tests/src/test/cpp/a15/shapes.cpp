// shapes: registers an IShapes under that name, with stubs and proxies from Android 14's aidl, and serves until killed.
#include <io/jbinder/system/aidl/BnShapes.h>

#include "../interop.h"

// The namespace hides the Point of interop.h.
namespace io::jbinder::system::aidl {

using Square = std::array<std::array<int32_t, 2>, 2>;

static Point point(int x, int y) {
  Point made;
  made.x = x;
  made.y = y;
  return made;
}

static std::vector<Shape> sampleShapes() {
  return {Shape(),
          Shape::make<Shape::name>(String16(u"r\u00f8\U00010437")),
          Shape::make<Shape::corner>(point(3, -4)),
          Shape::make<Shape::color>(Color::DARK),
          Shape::make<Shape::palette>(std::vector{Color::BLUE, Color::DARK}),
          Shape::make<Shape::size>(Shape::Size::HUGE),
          Shape::make<Shape::filled>(true),
          Shape::make<Shape::letter>(u'\uffe5'),
          Shape::make<Shape::area>(-0.5),
          Shape::make<Shape::labels>(std::vector{String16("a"), String16("")}),
          Shape::make<Shape::path>(std::vector<std::optional<Point>>{point(1, 2), std::nullopt}),
          Shape::make<Shape::path>(std::nullopt),
          Shape::make<Shape::other>(Shape::area)};
}

static Grid sampleGrid() {
  Grid grid;
  grid.cells[1][2] = -6;
  grid.key = {1, 2, 3, 4, 255};
  grid.switches = {true, false};
  grid.letters = {u'a', u'\uffe5'};
  grid.stamps = {-1, 1L << 40};
  grid.names = {String16("left"), String16("")};
  grid.corners[0] = {point(1, 2), point(3, 4)};
  grid.sparse = {{std::nullopt, String16("last")}};
  return grid;
}

static void callAll(const sp<IShapes>& other) {
  std::vector<Shape> shapes;
  CHECK(other->shapes(&shapes).isOk() && shapes == sampleShapes());
  Grid grid;
  CHECK(other->grid(&grid).isOk() && grid == sampleGrid());
  bool same = false;
  CHECK(other->matches(shapes, grid, &same).isOk() && same);
  CHECK(other->matches(shapes, Grid(), &same).isOk() && !same);

  std::array<Color, 2> colors{};
  std::array line{point(1, 2), point(3, 4)};
  Shape shape;
  Square turned{};
  CHECK(other->turn({{{1, 2}, {3, 4}}}, &colors, &line, &shape, &turned).isOk());
  CHECK((turned == Square{{{1, 3}, {2, 4}}}));
  CHECK((colors == std::array{Color::BLUE, Color::DARK}));
  CHECK((line == std::array{point(3, 4), point(1, 2)}));
  CHECK(shape == Shape::make<Shape::area>(7.0));
}

struct Shapes : BnShapes {
  Status shapes(std::vector<Shape>* out) override { return *out = sampleShapes(), Status::ok(); }
  Status grid(Grid* out) override { return *out = sampleGrid(), Status::ok(); }

  Status matches(const std::vector<Shape>& shapes, const Grid& grid, bool* out) override {
    *out = shapes == sampleShapes() && grid == sampleGrid();
    return Status::ok();
  }

  Status turn(const Square& in, std::array<Color, 2>* colors, std::array<Point, 2>* line, Shape* shape,
              Square* out) override {
    *out = {{{in[0][0], in[1][0]}, {in[0][1], in[1][1]}}};
    *colors = {Color::BLUE, Color::DARK};
    std::reverse(line->begin(), line->end());
    shape->set<Shape::area>(static_cast<double>(shape->get<Shape::radius>()));
    return Status::ok();
  }

  Status visit(const sp<IShapes>& other, String16* out) override {
    try {
      callAll(other);
      *out = String16("ok");
    } catch (const std::exception& failure) {
      *out = String16(failure.what());
    }
    return Status::ok();
  }
};

}  // namespace io::jbinder::system::aidl

int main() {
  CHECK_OK(defaultServiceManager()->addService(String16("shapes"), sp<io::jbinder::system::aidl::Shapes>::make()));
  say("serving");
  IPCThreadState::self()->joinThreadPool();
}
