"""The words of dates: months, weekdays and times of day. Phrases are written as one word, without accents."""

DATE_WORDS = "date dates data fecha datum by day days"
WORKING = "working work business uteis habiles laborables ouvres lavorativi"  # of days
CLOSED = "off closed none folga fechado libre cerrado descanso frei geschlossen ferme repos chiuso riposo"
MONTHS = (
    "january jan janeiro enero ene januar janner janvier janv gennaio gen",
    "february feb fevereiro fev febrero februar fevrier fevr febbraio",
    "march mar marco marzo marz mrz mars",
    "april apr abril abr avril avr aprile",
    "may maio mai mayo maggio mag",
    "june jun junho junio juni juin giugno giu",
    "july jul julho julio juli juillet juil luglio lug",
    "august aug agosto ago aout",
    "september sep sept setembro set septiembre setiembre septembre settembre",
    "october oct outubro out octubre oktober okt octobre ottobre ott",
    "november nov novembro noviembre novembre",
    "december dec dezembro dez diciembre dic dezember decembre dicembre",
)
# By language, from Monday, since "Do" is Thursday in German and Sunday in Spanish.
WEEKDAYS = {
    "en": "monday mon mo m, tuesday tue tues tu, wednesday wed we w, thursday thu thur thurs th, friday fri fr f, "
    "saturday sat sa s, sunday sun su",
    "pt": "segunda seg 2a, terca ter 3a, quarta qua 4a, quinta qui 5a, sexta sex 6a, sabado sab, domingo dom",
    "es": "lunes lun lu l, martes mar ma m, miercoles mie mi x, jueves jue ju j, viernes vie vi v, sabado sab sa s, "
    "domingo dom do d",
    "de": "montag mo, dienstag di, mittwoch mi, donnerstag do, freitag fr, samstag sonnabend sa, sonntag so",
    "fr": "lundi lun lu, mardi mar ma, mercredi mer me, jeudi jeu je, vendredi ven ve, samedi sam sa, dimanche dim di",
    "it": "lunedi lun, martedi mar, mercoledi mer, giovedi gio, venerdi ven, sabato sab, domenica dom",
}
THROUGH = "to through thru till until a ate al hasta bis au"
AND = "and e y und et from de da dal du von feira"
EVERY_DAY = (
    "daily everyday all alldays todos todososdias diario diariamente todoslosdias taglich alle alletage jedentag tous "
    "touslesjours tutti tuttiigiorni ognigiorno"
)
# Not "werktags", which by law has Saturday in it and by habit has not.
MONDAY_TO_FRIDAY = "weekdays weekday diasuteis uteis entresemana wochentags ensemaine joursouvres"
WEEKEND = "weekend weekends fimdesemana finsdesemana findesemana finesdesemana wochenende finesettimana"
NOON = "noon midday meiodia mediodia mittag midi mezzogiorno"
MIDNIGHT = "midnight meianoite medianoche mitternacht minuit mezzanotte"
# What a row or a cell of a calendar may be called, in place of a shift.
BREAK = "break breaks lunch pause pausa intervalo almoco refeicao descanso almuerzo comida mittagspause fruhstuckspause"
STOP = (
    "downtime downtimes maintenance holidays holiday shutdown shutdowns stop stops stoppage stoppages outage outages "
    "closure closures parada paradas paragem paragens manutencao manutencoes feriado feriados paro paros mantenimiento "
    "mantenimientos festivo festivos stillstand stillstande stillstandszeiten wartung wartungen instandhaltung "
    "feiertag feiertage betriebsferien arret arrets ferie feries fermeture fermetures fermo fermi manutenzione "
    "manutenzioni festivi festivita"
)
OVERTIME = (
    "overtime extra extras additional horaextra horasextras horasextra extraordinarias uberstunden mehrarbeit "
    "sonderschicht sonderschichten zusatzschicht zusatzschichten supplementaires straordinario straordinari"
)
# Words that leave such a name what it is, as in "Morning break" or "Planned maintenance".
BESIDE_A_NAME = (
    "morning afternoon coffee tea meal cafe planned preventive scheduled weekly public bank preventiva preventivo "
    "time hours horas heures de do da of the"
)
ALL_DAY = "allday fullday wholeday diatodo diainteiro todoeldia ganztags ganztagig toutelajournee tuttoilgiorno"
