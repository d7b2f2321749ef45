-- Runs on SQLite and on PostgreSQL. {serial} and {bytes} stand for the two column types that they spell differently.

create table studios (
  id {serial},
  name text not null unique,
  founded integer,
  website text
);

create table people (
  id {serial},
  name text not null
);

create table movies (
  id {serial},
  title text not null,
  year integer check (year >= 1888),
  runtime integer check (runtime > 0),
  synopsis text,
  poster {bytes},
  "studioId" bigint references studios (id) on delete set null,
  "directorId" bigint references people (id),
  "composerId" bigint references people (id),
  "followsId" bigint references movies (id) on delete set null,
  unique (title, year)
);
create index movies_studio on movies ("studioId");
create index movies_director on movies ("directorId");
create index movies_composer on movies ("composerId");
create index movies_follows on movies ("followsId");

create table characters (
  id {serial},
  name text not null,
  birth date,
  "movieId" bigint references movies (id) on delete cascade
);
create index characters_name on characters (name);
create index characters_movie on characters ("movieId");

create table genres (
  id {serial},
  name text not null unique
);

create table movie_genres (
  "movieId" bigint not null references movies (id) on delete cascade,
  "genreId" bigint not null references genres (id) on delete cascade,
  primary key ("movieId", "genreId")
);
create index movie_genres_genre on movie_genres ("genreId");

create table licences (
  id {serial},
  "movieId" bigint not null unique references movies (id) on delete cascade,
  reference uuid not null unique,
  fee numeric(12, 2),
  "revenueShare" double precision,
  "aspectRatio" numeric(4, 2),
  "expiresOn" date,
  terms json
);

create table screenings (
  id {serial},
  "movieId" bigint not null references movies (id) on delete cascade,
  day date not null,
  "startsAt" time not null,
  room text not null,
  price integer not null,
  tickets integer not null default 0 check (tickets >= 0),
  subtitled boolean not null default false
);
create index screenings_day on screenings (day);
create index screenings_movie on screenings ("movieId");

create table members (
  id {serial},
  login text not null unique,
  email text not null unique,
  password text,
  active boolean not null default true,
  "joinedAt" timestamp
);

create table reviews (
  id {serial},
  kind text not null default 'audience',
  "movieId" bigint not null references movies (id) on delete cascade,
  "memberId" bigint not null references members (id),
  score double precision not null check (score between 0 and 10),
  body text,
  link text,
  status text not null default 'pending',
  "postedAt" timestamp
);
create index reviews_movie on reviews ("movieId");
create index reviews_member on reviews ("memberId");

create table notes (
  id {serial},
  "subjectType" text not null,
  "subjectId" bigint not null,
  body text not null,
  done boolean not null default false
);
create index notes_subject on notes ("subjectType", "subjectId");
