"""The names that the UN and statistics offices give to the columns of an age table."""

from ...inputs.tables.cells import name_key
from ...inputs.tables.rows import Wanted


def _names(listing: str) -> list[str]:
    return [name_key(name) for name in listing.split(",")]


LOWER_LIMIT = _names("lower age limit, age min, age from, age start, age grp start")
UPPER_LIMIT = _names("age max, age to, age end")
AGE = _names(
    "age, ages, age grp, age group, age band, age class, age range, age years, "
    "alter, altersgruppe, edad, eta, age revolu"
)
AGE += LOWER_LIMIT
COUNT = _names(
    "pop total, total, both sexes, population, pop, persons, people, count, n, number, "
    "obs value, value, totale, insgesamt, ensemble"
)
SHARE = _names("share, proportion, fraction, percent, percentage")
MALE = _names("pop male, male, males, men, m, maschi, mannlich, hommes, hombres")
FEMALE = _names("pop female, female, females, women, f, femmine, weiblich, femmes, mujeres")
SEX = _names("sex, gender, sesso, sexe, sexo, geschlecht")
COUNTRY = _names("country, location, country or area, region subregion country or area, geo")
YEAR = _names("year, time, time period, reference date")
UN_NUMBER = _names("loc id")
WANTED = Wanted(
    AGE + UPPER_LIMIT + COUNT + SHARE + MALE + FEMALE + SEX + COUNTRY + YEAR + UN_NUMBER
)

# In the column of ages or of sexes, these mark a row of totals.
ALL = _names(
    "total, t, sum, all, all ages, both, both sexes, persons, all persons, "
    "totale, insgesamt, ensemble, ambos sexos"
)
