DROP TABLE IF EXISTS step;
DROP TABLE IF EXISTS ingredient;
DROP TABLE IF EXISTS recipe;

CREATE TABLE recipe (id TEXT PRIMARY KEY, title TEXT NOT NULL, minutes INTEGER NOT NULL);
CREATE TABLE ingredient (recipe TEXT NOT NULL REFERENCES recipe, name TEXT NOT NULL, amount TEXT NOT NULL);
CREATE TABLE step (recipe TEXT NOT NULL REFERENCES recipe, number INTEGER NOT NULL, text TEXT NOT NULL);

INSERT INTO recipe VALUES
  ('lentil-soup', 'Lentil soup', 35),
  ('mac-and-cheese', 'Mac & cheese', 40),
  ('pancakes', 'Pancakes', 20);

INSERT INTO ingredient VALUES
  ('lentil-soup', 'red lentils', '250 g'), ('lentil-soup', 'onion', '1'),
  ('lentil-soup', 'butter', '20 g'), ('lentil-soup', 'stock', '1 l'),
  ('mac-and-cheese', 'macaroni', '300 g'), ('mac-and-cheese', 'cheddar', '200 g'),
  ('mac-and-cheese', 'butter', '40 g'), ('mac-and-cheese', 'flour', '40 g'), ('mac-and-cheese', 'milk', '500 ml'),
  ('pancakes', 'flour', '200 g'), ('pancakes', 'milk', '400 ml'), ('pancakes', 'eggs', '2');

INSERT INTO step VALUES
  ('lentil-soup', 1, 'Soften the chopped onion in the butter.'),
  ('lentil-soup', 2, 'Add lentils and stock, and simmer for 25 minutes.'),
  ('mac-and-cheese', 1, 'Boil the macaroni, and drain it while it''s still firm.'),
  ('mac-and-cheese', 2, 'Cook the flour in the butter, whisk in the milk, and melt the cheese in it.'),
  ('mac-and-cheese', 3, 'Mix, and bake for 20 minutes at 200 °C.'),
  ('pancakes', 1, 'Whisk everything to a smooth batter.'),
  ('pancakes', 2, 'Fry thin layers in a hot pan, a minute on each side.');
