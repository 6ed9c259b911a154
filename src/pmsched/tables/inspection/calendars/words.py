"""What planners call the sheets and columns of a calendar. Phrases are written as one word, without accents."""

from pmsched.tables.values.date_words import BREAK, OVERTIME, STOP
from pmsched.tables.values.words import CANCELLED

SHIFT = (
    "shift shifts turno turnos schicht schichten equipe equipes turni work working open opening operating "
    "arbeit arbeits arbeitszeit"
)
# By kind, those first that outweigh the others: "Extra shifts" are overtime.
SHEETS = {
    "downtime": STOP,
    "overtime": "overtime extrashift extrashifts extrahours additionalshifts horaextra horasextras horasextra "
    "turnosextras turnosextra uberstunden mehrarbeit sonderschicht sonderschichten zusatzschicht zusatzschichten "
    "heuressupplementaires straordinario straordinari saturdayworking saturdaywork weekendworking weekendwork "
    "samstagsarbeit wochenendarbeit",
    "shifts": "shifts shift workinghours workingtimes turnos turno horarios schichten schicht schichtplan "
    "schichtmodell schichtzeiten arbeitszeiten equipes horaires turni orari",
}
# These may hold anything, so they count as shifts only in a layout that leaves no doubt.
OTHER_SHEETS = (
    "roster rota escala dienstplan schichtkalender calendar availability openinghours calendario disponibilidade "
    "disponibilidad kalender verfugbarkeit calendrier disponibilite disponibilita"
)

FROM = (
    "from start starts begin begins shiftstart startshift first de desde inicio comeco comienzo entrada inicioturno "
    "von ab beginn anfang startzeit startdatum schichtbeginn debut du da dal dalle inizio"
)
TO = (
    "to until till through end ends finish shiftend endshift last ate a as fim termino saida fimturno hasta fin final "
    "salida finturno bis ende endzeit enddatum schichtende au jusqua jusquau al alle fine"
)
ONLY_ALONE = "de da a as al au du first last final"  # not so in "Fin de pausa" or "Last service"
# What a beginning or an end is of.
SUBJECTS = {"break": f"{BREAK} pausen", "stop": f"{STOP} maint down wartungs stillstands", "overtime": f"{OVERTIME} ot"}
VALID = "valid validity effective valido validade vigencia gultig valable"

DAYS = (
    "days day weekday weekdays workdays workingdays daysofweek dayofweek daysoftheweek dayoftheweek dias dia "
    "diasdasemana diadasemana diasdelasemana diadelasemana tage tag wochentag wochentage arbeitstage jours jour "
    "giorni giorno"
)
DATE = "date dates data fecha datum holiday feriado festivo feiertag"
HOURS = (
    "h hours hour hrs horas stunden std heures ore minutes minutos minuten duration duracao duracion dauer duree durata"
)
WORKS = "working workingday workday works open available diautil laborable arbeitstag ouvre lavorativo"
NAMES = (
    "shift name reason description type kind event crew team turno nome nombre motivo descricao descripcion tipo "
    "schicht grund art typ bezeichnung equipe motif holiday feriado festivo feiertag"
)
CODES = "code abbreviation symbol letter codigo sigla kurzel codice"
WEEK = "week wk kw semana woche semaine settimana"
REMARKS = "note notes comment comments obs bemerkung total totals sum summe"
# Who does or allows something, what is done and what it costs. Whole headers only: "Work days" is none of these.
PARTICULARS = (
    "approvedby authorisedby authorizedby requestedby enteredby createdby responsible owner contact supervisor "
    "shiftleader foreman technician contractor supplier vendor verantwortlich techniker schichtleiter responsavel "
    "responsable responsabile tecnico work task activity job workorder ticket reference details cost costs costcentre "
    "costcenter tatigkeit arbeit massnahme kosten servico tarefa trabajo tarea travaux intervention intervento"
)
# In the cells of names and remarks.
HOW_OFTEN = (
    "daily weekly fortnightly monthly recurring taglich wochentlich monatlich semanal mensal mensual hebdomadaire"
)
EVERY = "every repeats jeden jede cada chaque ogni"
CALLED_OFF = f"{CANCELLED} rejected declined postponed abgesagt abgelehnt verschoben rechazado adiado aplazado"
EXCEPTIONS = "only except unless alternate nur ausser somente apenas exceto excepto seulement sauf tranne"
